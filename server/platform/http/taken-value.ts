// Turns the failure of a unique index into a message beside the field that caused it.
import { DrizzleQueryError } from "drizzle-orm";
import { toSnakeCase } from "drizzle-orm/casing";
import { m } from "#messages/platform/en.ts";
import { AppError } from "../errors.ts";

interface Schema {
  def?: Partial<Record<"in" | "innerType" | "left" | "right", Schema>> & {
    shape?: object;
    options?: Schema[];
  };
}

/** The fields that a zod schema declares. A caller can send any others. */
function fieldsOf({ def = {} }: Schema = {}): string[] {
  const inner = [def.in, def.innerType, def.left, def.right, ...(def.options ?? [])];
  return [...Object.keys(def.shape ?? {}), ...inner.flatMap((it) => (it ? fieldsOf(it) : []))];
}

/** `constraint` is "books.user_id, books.title" or, for an index on an expression, "index 'books_title'". */
function findTakenFields(constraint: string, fields: string[]): string[] {
  const index = /^index '(\w+)/.exec(constraint)?.[1];
  const columns = index
    ? fields.map(toSnakeCase).filter((it) => it !== "id" && `_${index}_`.includes(`_${it}_`))
    : (constraint.match(/(?<=\.)\w+/g) ?? []).map(toSnakeCase);
  // An owner or a parent only says where a value must be unique.
  const values = columns.filter((it) => !it.endsWith("_id"));
  const taken = values.length > 0 ? values : columns.filter((it) => it !== "org_id");
  return fields.filter((it) => taken.includes(toSnakeCase(it)));
}

/** Undefined unless `error` is such a failure. `inputs` are the procedure's schemas. */
export function asTakenValue(error: unknown, inputs: unknown[] = []): AppError | undefined {
  // Drizzle's own message quotes the values, which the caller chose.
  const failure = String(error instanceof DrizzleQueryError ? error.cause : error);
  const constraint = /D1_ERROR: .*UNIQUE constraint failed: ([^:]*)/.exec(failure)?.[1];
  if (constraint === undefined) return undefined;
  const fields = new Set(inputs.flatMap((it) => fieldsOf(it as Schema)));
  const taken = findTakenFields(constraint, [...fields]);
  if (taken.length === 0) return new AppError("VALUE_TAKEN", "CONFLICT", m.alreadyExists());
  const message = taken.length > 1 ? m.combinationTaken() : m.valueTaken();
  const fieldErrors = Object.fromEntries(taken.map((it) => [it, [message]]));
  return new AppError("VALUE_TAKEN", "CONFLICT", message, { fieldErrors });
}
