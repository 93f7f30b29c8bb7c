// Written by `fwbrules export --to dts`, for the module that `--to js` writes. It holds no figure.

/** Best as text, with or without its unit: JavaScript's own 0.1 + 0.2 is not 0.3. */
export type Numeric = string | number | bigint;
/** Best as text: YYYY-MM-DD. */
export type Day = string | Date;
/** ISO text or a Date. One with an offset is moved to the book's time zone. */
export type Moment = string | Date;
export type Entries = readonly Record<string, unknown>[];

export interface Options {
  /** The day of each event that a change waits for. */
  events?: { [Name in EventName]?: Day };
  /** Whether an answer that would carry a caveat is Undetermined. */
  strict?: boolean;
  /** The caveats that `strict` lets pass. */
  accept?: readonly CaveatCode[];
  /** Whether an answer has its `steps`. */
  explain?: boolean;
  /** For `missing`: the names that the caller will supply, in place of the facts behind them. */
  entered?: readonly string[];
}

export interface Caveat {
  code: CaveatCode;
  text: string;
}

/** A piece of a message: a text, a name, a value or a formula. */
export type Part = string | { name?: string; of?: string | null; value?: string; formula?: string };

/** A condition that does not hold. */
export interface Failure {
  name: string;
  reason: string;
  actual: unknown;
  limit: unknown;
  unit: string | null;
  formula: string;
  citation: string;
  parts: Part[];
}

/** A cell of a table that was read. All count from 0. */
export interface Cell {
  rule: string;
  table: number;
  row: number;
  column: number;
  axes: number;
}

export interface Step {
  name: string;
  text: string;
  derived: boolean;
  /** The positions of the steps that it read. */
  reads: number[];
  failures: Failure[];
}

export interface Result<Value> {
  /** As in a record: a number is a string. */
  value: Value;
  /** Whether the answer complies; null if the rule gives no verdict. */
  passed: boolean | null;
  unit: string | null;
  text: string;
  citation: string | null;
  failures: Failure[];
  caveats: Caveat[];
  cells: Cell[];
  /** The inputs whose default was read. */
  assumed: string[];
  /** With `explain`: each name that was read, the rule that was asked last. */
  steps?: Step[];
}

/** What the three functions throw. */
export interface Refusal extends Error {
  name: "InputError" | "Undetermined" | "NotInForce" | "RulebookError" | "Unsupported";
  parts: Part[];
  /** The input that was refused. */
  input?: string;
  /** The inputs that are still needed. */
  missing?: string[];
  /** The day to ask for, if an input dates the question under another text. */
  askOn?: string;
}

export interface Declaration {
  title: string;
  note: string | null;
  type: "number" | "choice" | "boolean" | "date" | "datetime" | "text" | "list";
  /** What it takes, in words. */
  accepts: string;
  units: string[];
  [key: string]: unknown;
}

export type InputName<Rule extends keyof Rules> = keyof Rules[Rule]["inputs"];

/** Answers one rule on one day. */
export function evaluate<Rule extends keyof Rules>(
  rule: Rule, on: Day, inputs?: Rules[Rule]["inputs"], options?: Options,
): Result<Rules[Rule]["value"]>;

/** The names of the inputs that an answer may still need, given these. */
export function missing<Rule extends keyof Rules>(
  rule: Rule, on: Day, inputs?: Rules[Rule]["inputs"], options?: Options,
): InputName<Rule>[];

/** The declaration of each input that the rule can read on some path. */
export function declarations<Rule extends keyof Rules>(
  rule: Rule, on: Day, options?: Options,
): { [Name in InputName<Rule>]?: Declaration };
