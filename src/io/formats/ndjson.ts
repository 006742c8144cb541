import { isRecord, messageOf, show } from '../../graph/checks.js';
import { checkEvent, type InferenceEvent } from '../../graph/events.js';
import { BOTH_WAYS } from '../building/direction-notes.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { Block } from '../text/decode.js';
import { linesOf, type TextInput } from '../text/text-input.js';
import type { EventRow } from '../types.js';
import { TimeReader } from '../values/times.js';
import { WeightReader } from '../values/weights.js';
import { JsonParser, type JsonObject } from './json-parser.js';
import { idOf, isEventType, keysOf, type Keys } from './json-values.js';
import { modelEventIn } from './model-events.js';

/** Reads lines that are each an event or, if the first has no `type`, each an edge `{ source, target, time? }`. */
export class EventLines {
  /** Set by a first line that is a bare edge. */
  edgeKeys: Keys | undefined;
  private started = false;
  private hasTimes = false;
  private knowsWeightKey = false;
  private readonly seenKeys = new Set<string>();
  private readonly parser: JsonParser;
  private readonly times: TimeReader;
  private readonly weights: WeightReader;

  constructor(
    private readonly reading: Reading,
    private readonly wantsTimes: boolean,
    private readonly visit: (row: EventRow) => void,
    /** Takes the events that a model has of its own too, and bare edges among typed lines. */
    private readonly takesModelEvents = false,
  ) {
    this.parser = new JsonParser(reading);
    this.times = new TimeReader(reading);
    this.weights = new WeightReader(reading);
  }

  async readAll(input: TextInput): Promise<void> {
    for await (const block of input.lineBlocks(LIMITS.rowLength)) this.push(block);
  }

  push(block: Block): void {
    for (const [offset, raw] of linesOf(block).entries()) {
      const text = raw.trim();
      if (text !== '' && text[0] !== '#') this.readLine(text, block.line + offset);
    }
  }

  private readLine(text: string, line: number): void {
    const record = this.parser.parseLine(text, line);
    if (!isRecord(record)) this.reading.fail(line, `each line must be a JSON object, but this is ${show(record)}`);
    const own = this.takesModelEvents ? modelEventIn(record, this.reading, line) : undefined;
    if (own === undefined && (!this.started || this.takesModelEvents)) this.edgeKeys ??= this.bareEdgeKeys(record);
    this.started = true;

    const { edgeKeys } = this;
    const event =
      own ?? (edgeKeys && !isEventType(record.type) ? this.edge(record, edgeKeys, line) : this.event(record, line));
    const given = record[own ? 'time' : (edgeKeys?.time ?? 'time')];
    if (given !== undefined && !this.hasTimes) this.times.learn([given]);
    this.hasTimes ||= given !== undefined;
    if (given !== undefined) this.reading.span?.cover(() => [this.times.read(given, line)]);
    const time = this.wantsTimes ? given : undefined;
    const row = time === undefined ? { event, line } : { event, time: this.times.read(time, line), line };
    this.visit(row);
    const isMutual = this.reading.settings.directed && (record.undirected === true || record.directed === false);
    if (!isMutual || !('source' in event) || event.source === event.target) return;
    this.reading.note(BOTH_WAYS);
    this.visit({ ...row, event: { ...event, source: event.target, target: event.source } });
  }

  private bareEdgeKeys(record: JsonObject): Keys | undefined {
    const keys = keysOf(record, this.reading);
    // A `type` is an event's unless the user has said which keys to read.
    if (isEventType(record.type) || ('type' in record && !this.reading.settings.columns?.named.has('source'))) {
      return undefined;
    }
    return keys.source in record ? keys : undefined;
  }

  private edge(record: JsonObject, keys: Keys, line: number): InferenceEvent {
    const source = idOf(record[keys.source], keys.source, this.reading, line);
    const target = idOf(record[keys.target], keys.target, this.reading, line);
    if (!this.knowsWeightKey) this.lookForWeightKey(record, keys);
    const weight = this.weights.read(record[keys.weight], line);
    return weight === undefined ? { type: 'addEdge', source, target } : { type: 'addEdge', source, target, weight };
  }

  /** An exporter may leave out a weight of 1, so the first line need not show what the weights are called. */
  private lookForWeightKey(record: JsonObject, keys: Keys): void {
    const { seenKeys } = this;
    if (!(keys.weight in record) && Object.keys(record).some((key) => !seenKeys.has(key))) {
      seenKeys.clear();
      for (const key of Object.keys(record)) seenKeys.add(key);
      const { weight } = keysOf(record, this.reading);
      if (weight !== keys.source && weight !== keys.target) keys.weight = weight;
    }
    this.knowsWeightKey = keys.weight in record;
  }

  private event(record: JsonObject, line: number): InferenceEvent {
    if (this.reading.settings.weighted === false) delete record.weight;
    try {
      return checkEvent('bad event', record);
    } catch (error) {
      return this.reading.fail(line, messageOf(error));
    }
  }
}
