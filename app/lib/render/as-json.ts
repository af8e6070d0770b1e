/** `T` as the HTTP API sends it: a `Date` is a string. What has methods, such as a `Response`, is kept. */
export type AsJson<T> = T extends Date | URL
  ? string
  : T extends Promise<infer Value>
    ? Promise<AsJson<Value>>
    : IsData<T> extends true
      ? { [Key in keyof T]: AsJson<T[Key]> }
      : T;

type IsData<T> = T extends readonly unknown[] | Record<string, unknown>
  ? true
  : T extends object
    ? [Extract<T[keyof T], (...args: never[]) => unknown>] extends [never]
      ? true
      : false
    : false;

function hasMethods(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (!prototype || prototype === Object.prototype) return false;
  return Reflect.ownKeys(prototype).length > 1 || hasMethods(prototype);
}

function convert(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date || value instanceof URL) return value.toJSON();
  if (value instanceof Promise) return value.then(convert);
  if (Array.isArray(value)) return value.map(convert);
  if (hasMethods(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, convert(inner)]));
}

/** Not `JSON.stringify`, which would lose a redirect, a file or a promise that the page streams. */
export const asJson = convert as <T>(value: T) => AsJson<T>;
