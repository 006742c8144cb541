import type { GraphBuilder } from '../building/graph-builder.js';
import { NO_CONTACTS } from '../building/row-counts.js';
import type { SpellLog } from '../building/spell-log.js';
import type { Reading } from '../reading.js';
import type { TextInput } from '../text/text-input.js';
import { readXml, required, type Element, type XmlVisitor } from '../text/xml.js';
import type { AttributeValue } from '../types.js';
import type { Spell, WeightChange } from '../values/spells.js';
import { timeZoneCalled } from '../values/time-zone.js';
import { TimeReader } from '../values/times.js';
import { instantsIn, intervalsIn } from '../values/timesets.js';
import { typed } from '../values/typed.js';
import { WeightReader } from '../values/weights.js';
import { quote } from '../wording.js';
import { DeclaredAttributes } from './declared-attributes.js';

/** GEXF 1.0 and 1.1 say "slice" where later versions say "spell". */
const CONTAINERS = ['gexf', 'graph', 'attributes', 'nodes', 'edges', 'attvalues', 'spells', 'slices'];

interface Item {
  readonly values: Map<string, AttributeValue>;
  readonly spells: Spell[];
  readonly weightChanges: WeightChange[];
}

/** GEXF 1.0 to 1.3. The builder gets every node and edge that ever exists; a spell log also gets when they do. */
export function readGexf(
  input: TextInput,
  reading: Reading,
  builder: GraphBuilder,
  spellLog?: SpellLog,
): Promise<void> {
  return readXml(input, reading, 'gexf', new GexfVisitor(reading, builder, spellLog));
}

class GexfVisitor implements XmlVisitor {
  private readonly declared: Record<'node' | 'edge', DeclaredAttributes>;
  private readonly weights: WeightReader;
  private readonly times: TimeReader;
  /** The nodes or the edge that are open, innermost last. */
  private readonly items: Item[] = [];
  private attributeDefault: string | undefined;
  private defaultWeight: number | undefined;
  private zoneName: string | undefined;
  private edgeType = 'undirected';

  constructor(
    private readonly reading: Reading,
    private readonly builder: GraphBuilder,
    private readonly spellLog: SpellLog | undefined,
  ) {
    this.declared = { node: new DeclaredAttributes(reading), edge: new DeclaredAttributes(reading) };
    this.weights = new WeightReader(reading);
    this.times = new TimeReader(reading);
  }

  open(element: Element): boolean {
    const { name, attributes, line } = element;
    if (this.reading.settings.countContacts && listsTimesOfEdge(element)) this.reading.fail(line, NO_CONTACTS);
    switch (name) {
      case 'graph':
        this.edgeType = attributes.defaultedgetype ?? this.edgeType;
        this.zoneName = attributes.timezone;
        break;
      case 'edges':
        this.defaultWeight = this.weights.among(this.declared.edge.defaults, line);
        break;
      case 'attribute':
        this.attributeDefault = undefined;
        return true;
      case 'default':
        element.text = '';
        return true;
      case 'node':
      case 'edge':
        if (name === 'node') this.builder.declareNode(required(element, 'id', this.reading), line);
        this.items.push({ values: new Map(), spells: [], weightChanges: [] });
        return true;
      case 'attvalue':
        this.readValue(element);
        break;
      case 'spell':
      case 'slice':
        for (const spell of this.spellsOf(element)) this.items.at(-1)?.spells.push(spell);
    }
    return CONTAINERS.includes(name);
  }

  close(element: Element): void {
    const { name, attributes, parent, line } = element;
    if (name === 'default') this.attributeDefault = element.text;
    if (name === 'attribute') {
      const id = required(element, 'id', this.reading);
      const declared = this.declared[parent?.attributes.class === 'edge' ? 'edge' : 'node'];
      declared.declare(id, { name: attributes.title ?? id, type: attributes.type }, this.attributeDefault, line);
    }
    const item = name === 'node' || name === 'edge' ? this.items.pop() : undefined;
    if (!item) return;
    const spells = item.spells.length > 0 ? item.spells : this.spellsOf(element);
    if (name === 'node') {
      const id = required(element, 'id', this.reading);
      if (attributes.label !== undefined) item.values.set('label', attributes.label);
      this.declared.node.giveTo(this.builder, id, item.values);
      this.spellLog?.addNode(id, spells, line);
      return;
    }
    const [source, target] = ['source', 'target'].map((end) => required(element, end, this.reading));
    const own = this.weights.among([['weight', attributes.weight]], line);
    const weight = own ?? this.weights.among(item.values, line) ?? this.defaultWeight;
    this.builder.addDeclaredEdge(source, target, weight, line);
    const isDirected = (attributes.type ?? this.edgeType) === 'directed';
    this.builder.markLastRow(isDirected);
    const changes = item.weightChanges.length > 0 ? item.weightChanges : [{ time: -Infinity, weight }];
    this.spellLog?.addEdge(source, target, spells, changes, line, isDirected);
  }

  private readValue(element: Element): void {
    const { attributes, parent, line } = element;
    const item = this.items.at(-1);
    const id = attributes.for ?? attributes.id;
    if (!item || id === undefined || attributes.value === undefined) return;
    const kind = parent?.parent?.name === 'edge' ? 'edge' : 'node';
    const { name, type } = this.declared[kind].get(id) ?? { name: id, type: undefined };
    item.values.set(name, typed(attributes.value, type));
    if (kind === 'node' || name.toLowerCase() !== this.weights.names[0]) return;
    for (const { start } of this.spellsOf(element)) {
      item.weightChanges.push({ time: start, weight: this.weights.read(attributes.value, line) });
    }
  }

  /** The spells in an element's own attributes. Times are not read, nor judged, unless they are wanted. */
  private spellsOf(element: Element): Spell[] {
    const { spellLog } = this;
    this.reading.span?.cover(() => this.boundsOf(element).flat());
    return spellLog ? this.boundsOf(element).map(([start, end]) => spellLog.spell(start, end, element.line)) : [];
  }

  private boundsOf({ attributes, line }: Element): number[][] {
    const { times, zoneName, reading } = this;
    const time = (text: string | undefined, open: number): number => {
      if (!text?.trim() || /inf/i.test(text)) return open;
      if (zoneName) {
        times.zone ??= timeZoneCalled(zoneName) ?? reading.fail(line, `the time zone ${quote(zoneName)} is unknown`);
      }
      return times.read(text, line);
    };
    const bounds = (start: string | undefined, end: string | undefined): number[] => [
      time(start, -Infinity),
      time(end, Infinity),
    ];

    const { timestamp, timestamps = timestamp, intervals } = attributes;
    if (timestamps) return instantsIn(timestamps).map((instant) => bounds(instant, instant));
    if (intervals) return intervalsIn(intervals).map(([start, end]) => bounds(start, end));
    const { startopen, endopen, start = startopen, end = endopen } = attributes;
    return start === undefined && end === undefined ? [] : [bounds(start, end)];
  }
}

/** One such edge may stand for many contacts. */
function listsTimesOfEdge({ name, attributes, parent }: Element): boolean {
  if (name === 'edge') return (attributes.timestamps ?? attributes.intervals) !== undefined;
  return (name === 'spells' || name === 'slices') && parent?.name === 'edge';
}
