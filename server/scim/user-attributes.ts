// The attributes that a user may have, and how an operation changes them. Any other, such as a password, is ignored.
import { emailField } from "../auth/fields.ts";
import { matches, readFilter, withoutCoreSchema } from "./filter.ts";
import {
  badValue,
  fieldOf,
  type Fields,
  isFields,
  isSameName,
  type Operation,
  operationsFor,
  requireKnownOperation,
  ScimError,
} from "./protocol.ts";

export const ENTERPRISE_SCHEMA = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
const MAX_TEXT_LENGTH = 1000;
const MAX_ITEMS = 20;

/** Text, a boolean, an object of attributes, or a list of such objects. */
type Shape = "string" | "boolean" | Shapes | [Shapes];
export type Shapes = { [name: string]: Shape };

const texts = (names: string): Shapes =>
  Object.fromEntries(names.split(" ").map((name) => [name, "string"]));
const listOf = (names: string): [Shapes] => [{ ...texts(`type ${names}`), primary: "boolean" }];

export const CORE_ATTRIBUTES: Shapes = {
  ...texts(
    "userName externalId displayName nickName title userType profileUrl preferredLanguage locale timezone",
  ),
  active: "boolean",
  name: texts("formatted givenName middleName familyName honorificPrefix honorificSuffix"),
  emails: listOf("value display"),
  phoneNumbers: listOf("value display"),
  roles: listOf("value display"),
  addresses: listOf("formatted streetAddress locality region postalCode country"),
};

export const ENTERPRISE_ATTRIBUTES: Shapes = {
  ...texts("employeeNumber costCenter organization division department"),
  manager: texts("value displayName"),
};

const ATTRIBUTES: Shapes = { ...CORE_ATTRIBUTES, [ENTERPRISE_SCHEMA]: ENTERPRISE_ATTRIBUTES };

/** Entra sends "False", which is truthy, and once wrapped each value in a list. */
function readSimple(shape: "string" | "boolean", sent: unknown): string | boolean | undefined {
  const value = Array.isArray(sent) ? (fieldOf(sent[0], "value") ?? sent[0]) : sent;
  if (!["string", "number", "boolean"].includes(typeof value)) return undefined;
  const text = String(value as string).toWellFormed();
  if (shape === "string") return text.length > MAX_TEXT_LENGTH ? undefined : text;
  return /^(true|1)$/i.test(text) || (/^(false|0)$/i.test(text) ? false : undefined);
}

/** Splits `emails[type eq "work"].value` into its name, its filter and the rest. */
function splitPath(path: string): (string | undefined)[] {
  const { length } = ENTERPRISE_SCHEMA;
  if (isSameName(path.slice(0, length), ENTERPRISE_SCHEMA))
    return [ENTERPRISE_SCHEMA, undefined, path.slice(length + 1)];
  return /^(\w+)(?:\[(.+)\])?(?:\.([\w.]+))?$/.exec(withoutCoreSchema(path))?.slice(1) ?? [];
}

function changeObject(
  old: unknown,
  shapes: Shapes,
  { op, path, value }: Operation,
): Fields | undefined {
  if (op === "remove" && !path) return undefined;
  const object = { ...(old as Fields | undefined) };
  // Entra sends a manager as a bare id.
  const operations = path
    ? [{ op, path, value }]
    : operationsFor(isFields(value) ? value : { value }, op);
  for (const operation of operations) assign(object, shapes, operation);
  return Object.keys(object).length > 0 ? object : undefined;
}

function changeList(
  old: Fields[],
  shapes: Shapes,
  filter: string | undefined,
  operation: Operation,
): Fields[] {
  const { op, path, value } = operation;
  const toItem = (sent: unknown): Fields | Fields[] =>
    changeObject({}, shapes, { op: "add", path: "", value: sent }) ?? [];
  if (filter || path) {
    const comparisons = filter ? readFilter(filter) : [];
    // Entra changes an entry that does not exist, and expects it to be made.
    const isNew = op !== "remove" && !old.some((it) => matches(it, comparisons));
    return old
      .concat(isNew ? (filter ? toItem(Object.fromEntries(comparisons)) : {}) : [])
      .flatMap<Fields>((it) =>
        matches(it, comparisons) ? (changeObject(it, shapes, operation) ?? []) : it,
      );
  }
  const sent = [value ?? []].flat().slice(0, MAX_ITEMS).flatMap<Fields>(toItem);
  const others = old.filter(
    (it) => !sent.some(({ value: text, type }) => it.value === text && (!type || it.type === type)),
  );
  if (op === "remove") return value ? others : [];
  const hasPrimary = sent.some((it) => it.primary);
  return op === "add"
    ? [...others.map((it) => (hasPrimary && it.primary ? { ...it, primary: false } : it)), ...sent]
    : sent;
}

/** Only names from `shapes` are ever written, so a request cannot reach a prototype. */
function assign(target: Fields, shapes: Shapes, { op: sentOp, path, value }: Operation): void {
  const [sentName = "", filter, rest = ""] = splitPath(path);
  const [name, shape] = Object.entries(shapes).find(([it]) => isSameName(it, sentName)) ?? [];
  if (!name || !shape) return;
  const operation = { op: value === null ? "remove" : sentOp, path: rest, value };
  let next: unknown;
  if (Array.isArray(shape)) {
    const list = changeList((target[name] ?? []) as Fields[], shape[0], filter, operation).slice(
      0,
      MAX_ITEMS,
    );
    next = list.length > 0 ? list : undefined;
  } else if (typeof shape === "object") next = changeObject(target[name], shape, operation);
  else if (operation.op !== "remove") {
    next = readSimple(shape, value);
    if (next === undefined)
      throw badValue(
        `${name} must be ${shape === "string" ? "text of up to 1,000 characters" : "true or false"}.`,
      );
  }
  if (next === undefined) delete target[name];
  else target[name] = next;
}

/** Gives the changed attributes, and the first operation's error, if any failed. The others still apply. */
export function applyOperations(
  before: Fields,
  operations: Operation[],
): { after: Fields; problem?: ScimError } {
  const after = { ...before };
  let problem: ScimError | undefined;
  for (const operation of operations)
    try {
      requireKnownOperation(operation);
      assign(after, ATTRIBUTES, operation);
    } catch (error) {
      if (!(error instanceof ScimError)) throw error;
      problem ??= error;
    }
  return { after, problem };
}

/** Entra's `userName` need not be where their mail goes. */
export function emailOf({ emails = [], userName }: Fields): string | null {
  const list = emails as Fields[];
  const best = [
    list.find((it) => it.primary),
    list.find((it) => matches(it, [["type", "work"]])),
    ...list,
  ];
  return (
    [...best.map((it) => it?.value), userName]
      .map((it) => emailField.safeParse(it).data)
      .find(Boolean) ?? null
  );
}
