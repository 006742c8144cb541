// All that the commands, `watch`, the view, workers and snapshots know of a built-in model. Descriptors run in Node and
// in the browser, and use models through the package's public interface alone.
import type { Model, ModelTypes, NonBacktrackingTypes } from '../index.js';

/** Values by the name of their flag, with `priorMean` for `--prior-mean`. */
export type Values = Readonly<Record<string, unknown>>;

/** What stands in a table or a node attribute. */
export type Cell = string | number | boolean;

export interface Descriptor<Types extends ModelTypes = ModelTypes> {
  readonly title: string;
  /** For the view's menu, where the title is too long. */
  readonly shortTitle?: string;
  /** As MODEL on the command line. The library's name is understood too. */
  readonly spellings: readonly string[];
  /** Without it, the model runs in `watch` and `view` only. */
  readonly command?: CommandText;

  create(params: never): Model<Types>;
  /** Each is a flag of that name. The view draws its curve along the first, if that can be swept. */
  readonly parameters: Readonly<Record<string, Parameter>>;
  /** The model's parameters, where they are not simply the values of the flags. */
  paramsFrom?(values: Values): object;
  /** What the view takes for flags that are not among those `given`. */
  startingValues?(given: Values): Values;
  readonly takesWeights?: true;
  /** The model takes contacts with their times in place of edges, and `--window` is a parameter of its own. */
  readonly takesContacts?: true;
  readonly correctsLoops?: true;
  /** `check` has an estimate to hold its results against, so its command and the view offer that. */
  readonly isChecked?: true;

  /** By the flag that names the table or the attribute. For a node that several give, the first counts. */
  readonly evidence?: Readonly<Record<string, EvidenceSource<Types>>>;

  /** For a status's error that means the input has no answer: the same, with its remedy in flags. */
  illPosed?(error: string): string | undefined;

  readonly marginal: MarginalDisplay<Types['marginal']>;
  readonly headline: Headline;
  /** What the view leads with, where the headline would say little to someone who looks at the network. */
  readonly viewHeadline?: Headline;
  /** More figures, for beside the headline. */
  details?(summary: Types['summary'], params: Types['params']): Record<string, number | string>;
}

export interface CommandText {
  readonly name: string;
  /** A line in the list of commands. */
  readonly summary: string;
  readonly description: string;
  readonly examples: readonly (readonly [purpose: string, commandLine: string])[];
}

export interface Parameter {
  /** How its text is read. A `switch` is on unless `--no-NAME` is given. */
  readonly kind: 'number' | 'count' | 'grid' | 'list' | 'matrix' | 'word' | 'switch';
  /** What the help calls its value. Default: the kind. */
  readonly placeholder?: string;
  readonly help: string;
  /** For a flag that must be given: a likely value. */
  readonly requiredAs?: string;
  /** The least and the most of a count. The model checks every other range. */
  readonly limits?: readonly [least: number, most: number];
  /** Lets a range of values sweep it. `critical` is the threshold at which the model has its phase transition. */
  readonly sweep?: { readonly axis: string; readonly critical?: keyof NonBacktrackingTypes['summary'] };
  readonly slider?: Slider;
}

export interface Slider {
  /** It ends with the parameter's symbol, if there is one. */
  readonly label: string;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

export interface EvidenceSource<Types extends ModelTypes = ModelTypes> {
  readonly help: string;
  /** Changes to the parameters, for a model that takes its shape from the evidence. */
  fit?(table: Table<Types['params']>): Partial<Types['params']> | undefined;
  /** Gives what turns a node's cell into evidence, or into undefined for "not known". Either may throw. */
  reader(table: Table<Types['params']>): (cell: Cell, id: string) => unknown;
}

/** What a table or an attribute holds, for a reader that has to see all values before it can read one. */
export interface Table<Params> {
  /** The column of values, and then any others. Each has its cells by node id, and its name if there is a header. */
  readonly columns: readonly { readonly name?: string; readonly values: ReadonlyMap<string, Cell> }[];
  /** The distinct values, in natural order. */
  readonly classes: readonly Cell[];
  readonly params: Params;
  /** Tells the user how the values were understood. */
  note(text: string): void;
}

export interface MarginalDisplay<Marginal> {
  /** What a node's level or colour means. */
  readonly meaning: string;
  /** Picks the colours. A `quantity` is in the user's own units: any number can pin it, and charts need not show 0. */
  readonly kind: 'probability' | 'spin' | 'membership' | 'magnitude' | 'quantity' | { readonly classes: string };
  /** The marginal as one number, to rank and chart, or NaN for none. `probe` picks a place in one over a grid. */
  levelOf(marginal: Marginal, probe: number): number;
  /** Its columns in a table, by heading. Absent if their number depends on the parameters. */
  readonly columns?: Readonly<Record<string, { of(marginal: Marginal): Cell | undefined }['of']>>;
  /** In a few words. Default: its level. */
  describe?(marginal: Marginal, format: (value: number) => string): string;
  /** The evidence that the view offers for a node. */
  pins?(marginal: Marginal): Pin[];
}

export interface Pin {
  readonly label: string;
  readonly evidence: unknown;
}

/** The one figure of the summary that plots follow. */
export interface Headline {
  readonly key: string;
  readonly label: string;
  /** The values that it usually takes. The view's charts show at least these. */
  readonly range?: readonly [number, number];
  readonly isCount?: true;
}
