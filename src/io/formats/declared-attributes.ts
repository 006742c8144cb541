import type { GraphBuilder } from '../building/graph-builder.js';
import { LIMITS } from '../limits.js';
import type { Reading } from '../reading.js';
import type { AttributeValue } from '../types.js';
import { typed } from '../values/typed.js';
import { counted } from '../wording.js';

export interface Declaration {
  readonly name: string;
  readonly type: string | undefined;
}

/** The attributes that GraphML or GEXF declares for its nodes, or for its edges. */
export class DeclaredAttributes {
  private readonly byId = new Map<string, Declaration>();
  readonly defaults = new Map<string, AttributeValue>();

  constructor(private readonly reading: Reading) {}

  declare(id: string, declaration: Declaration, fallback: string | undefined, line: number): void {
    if (this.byId.size === LIMITS.attributeNames) {
      this.reading.fail(line, `more than the limit of ${counted(LIMITS.attributeNames, 'attribute')} are declared`);
    }
    this.byId.set(id, declaration);
    if (fallback?.trim()) this.defaults.set(declaration.name, typed(fallback, declaration.type));
  }

  get(id: string): Declaration | undefined {
    return this.byId.get(id);
  }

  /** Gives a node its own values, and the defaults for the rest. */
  giveTo(builder: GraphBuilder, id: string, own: ReadonlyMap<string, AttributeValue>): void {
    if (!builder.keepsAttributes) return;
    for (const [name, value] of this.defaults) if (!own.has(name)) builder.setAttribute(id, name, value);
    for (const [name, value] of own) builder.setAttribute(id, name, value);
  }
}
