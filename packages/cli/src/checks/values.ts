// What the checks know of an expression in the owner's code, without running it.

export interface Place {
  file: string;
  line: number;
}

/** A `hasRow` or `lookUp` whose condition does not mention its table's owner column. */
export interface BareCondition extends Place {
  helper: string;
  table: string;
}

export interface Value {
  /** A Drizzle handle, or a query that began on one. For `container.db`, where it was taken. */
  handle?: Place | "deliberate";
  isQuery?: boolean;
  isContainer?: boolean;
  /** The tables with an owner that it names, as a table, a column or SQL. */
  tables?: string[];
  /** The tables whose owner column it names. `ANY_TABLE` is for SQL that we do not look into. */
  owners?: string[];
  conditions?: BareCondition[];
  text?: string;
  /** Its name in the package or the template's file that exports it. */
  name?: string;
  isTemplates?: boolean;
  get?(key: string): Value | undefined;
  call?(input: Value[]): Value;
  construct?(input: Value[], self?: Instance): Value;
}

export interface Instance extends Value {
  fields: Map<string, () => Value>;
}

export const UNKNOWN: Value = {};
export const CONTAINER: Value = { isContainer: true };
export const ANY_TABLE = "*";

const union = <T>(lists: (T[] | undefined)[]) => [...new Set(lists.flatMap((it) => it ?? []))];

/** SQL that is built from all of `values`. */
export function sqlOf(values: Value[]): Value {
  return {
    tables: union(values.map((it) => it.tables)),
    owners: union(values.map((it) => it.owners)),
    conditions: union(values.map((it) => it.conditions)),
  };
}

/** A value that may be any of `values`. */
export function anyOf(all: Value[]): Value {
  const values = [...new Set(all)].filter((it) => it !== UNKNOWN);
  if (values.length < 2) return values[0] ?? UNKNOWN;
  const handles = values.flatMap((it) => it.handle ?? []);
  const value: Value = {
    ...Object.assign({}, ...values),
    ...sqlOf(values),
    handle: handles.find((it) => it !== "deliberate") ?? handles[0],
  };
  if (value.call) value.call = (input) => anyOf(values.map((it) => it.call?.(input) ?? UNKNOWN));
  if (value.get)
    value.get = (key) => {
      const found = values.flatMap((it) => it.get?.(key) ?? []);
      return found.length > 0 ? anyOf(found) : undefined;
    };
  return value;
}

/** The property `key` of `value`, read at `place`. */
export function memberOf(value: Value, key: string, place: Place): Value {
  const own = value.get?.(key);
  if (own && own !== UNKNOWN) return own;
  if (key === "container" || (key === "runtime" && value.isContainer)) return CONTAINER;
  if (key === "db" && value.isContainer) return { handle: place };
  if (key === "db" || key === "unscopedDb") return { handle: "deliberate" };
  if (key === "dbFor") return { call: () => ({ handle: "deliberate" }) };
  if (value.get || value.isContainer) return UNKNOWN;
  return { ...sqlOf([value]), handle: value.handle, isQuery: value.isQuery };
}

/** Variables by name. Each is worked out when it is first read. */
export class Scope {
  readonly file: string;
  readonly #parent?: Scope;
  readonly #variables = new Map<string, () => Value>();

  constructor(file: string, parent?: Scope) {
    this.file = file;
    this.#parent = parent;
  }

  child(): Scope {
    return new Scope(this.file, this);
  }

  define(name: string, find: () => Value): void {
    this.#variables.set(name, once(find));
  }

  read(name: string): Value {
    return this.#variables.get(name)?.() ?? this.#parent?.read(name) ?? UNKNOWN;
  }

  /** We do not know which branches run, so the variable may still be what it was. */
  assign(name: string, value: Value): void {
    if (!this.#variables.has(name)) return this.#parent?.assign(name, value);
    const either = anyOf([this.read(name), value]);
    this.define(name, () => either);
  }
}

/** A value that depends on itself is unknown. */
export function once(find: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    if (value) return value;
    value = UNKNOWN;
    return (value = find());
  };
}
