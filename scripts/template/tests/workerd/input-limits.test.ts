import { expect, test } from "vitest";
import { z } from "zod";
import { TestApp } from "#test/app.ts";

// Both fit in a request's body, so only the field's own limit can reject them.
const LONG_TEXTS = ["a", "1", "/a"].map((it) => it.repeat(300_000));
const LONG_LIST = Array.from({ length: 20_000 }, () => "a");

/** Whether the field rejects or drops `value`, and without looking at each item. */
function limits(field, value) {
  const { success, data, error } = field.safeParse(value);
  if (success) return JSON.stringify(data ?? "").length < 10_000;
  return error.issues.every((it) => it.path.length === 0);
}

/** The paths of the strings and arrays in `schema` that take any size. `field` is it with its wrappers. */
function findUnlimited(schema, path, field = schema) {
  const { type, innerType, shape, element, options, valueType, ...def } = schema._zod.def;
  if (innerType) return findUnlimited(innerType, path, field);
  if (type === "pipe") return [def.in, def.out].flatMap((it) => findUnlimited(it, path, field));
  if (type === "union") return options.flatMap((it) => findUnlimited(it, path));
  if (type === "record") return findUnlimited(valueType, `${path}.*`);
  if (shape)
    return Object.keys(shape).flatMap((key) => findUnlimited(shape[key], `${path}.${key}`));
  if (element) {
    const hasMax = schema._zod.bag.maximum && schema._zod.bag.maximum < LONG_LIST.length;
    const own =
      hasMax || (limits(field, LONG_LIST) && !field.safeParse(LONG_LIST).success) ? [] : [path];
    return [...own, ...findUnlimited(element, `${path}[]`)];
  }
  return type === "string" && !LONG_TEXTS.every((it) => limits(field, it)) ? [path] : [];
}

test("every string and array in a procedure's input has a limit", () => {
  const procedures = Object.entries(new TestApp().router._def.procedures);
  const unlimited = procedures.flatMap(([path, { _def }]) =>
    _def.inputs.flatMap((it) => findUnlimited(it, path)),
  );
  // These are files, whose readers have the limit.
  expect([...new Set(unlimited)]).toEqual([
    "profile.setPicture.picture",
    "sso.saveConnection.saml.metadata",
  ]);
});

test("a field with no limit is noticed", () => {
  const input = z.object({
    name: z.string().max(9),
    note: z.string().optional(),
    tags: z.array(z.enum(["x"])),
  });
  expect(findUnlimited(input, "it")).toEqual(["it.note", "it.tags"]);
});
