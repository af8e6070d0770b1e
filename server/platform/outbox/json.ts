// The type of a value after a trip through JSON: a Date is a string, and a Map is empty.

export type Json<T> = T extends { toJSON(): infer Result }
  ? Result
  : T extends Map<unknown, unknown> | Set<unknown> | RegExp
    ? Record<string, never>
    : T extends bigint | symbol | ((...args: never[]) => unknown)
      ? never
      : T extends string | number | boolean | null | undefined
        ? T
        : T extends object
          ? { [Key in keyof T]: Json<T[Key]> }
          : T;
