// The attributes that a user may have, and how an operation changes them. Any other, such as a password, is ignored.
import { emailField } from "../auth/fields.ts";
import { readFilter, splitPath, withoutSchema } from "./filter.ts";
import {
  badValue,
  fieldOf,
  type Fields,
  isFields,
  isSameName,
  type Operation,
  operationsFor,
  readText,
  requireKnownOperation,
  ScimError,
} from "./protocol.ts";

export const ENTERPRISE_SCHEMA = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
const MAX_ITEMS = 100;
/** Of a user as JSON, so that the longest list of them fits in memory. */
const MAX_LENGTH = 20_000;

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

const findName = (shapes: Shapes, sent: string) =>
  Object.keys(shapes).find((it) => isSameName(it, sent));

/** The user's attribute that a path is in. Entra leaves the enterprise schema out, as in `manager`. */
export function topNameOf(path: string): string {
  const [name = ""] = withoutSchema(path).split(/[.[]/, 1);
  const isEnterprise = isSameName(path, ENTERPRISE_SCHEMA) || findName(ENTERPRISE_ATTRIBUTES, name);
  return isEnterprise ? ENTERPRISE_SCHEMA : name;
}

/** Entra sends "False", which is truthy, and once wrapped each value in a list. A blank clears anything but `active`. */
function readSimple(name: string, shape: "string" | "boolean", sent: unknown) {
  const value = Array.isArray(sent) ? (fieldOf(sent[0], "value") ?? sent[0] ?? "") : sent;
  const text = isFields(value) && Object.keys(value).length === 0 ? "" : readText(name, value);
  if (shape === "string" || (!text && name !== "active")) return text || undefined;
  if (!/^(true|false|0|1)$/i.test(text)) throw badValue(`${name} must be true or false.`);
  return /^(true|1)$/i.test(text);
}

function changeObject(old: unknown, shapes: Shapes, { op, path, value }: Operation) {
  if (op === "remove" && !path) return undefined;
  const object = { ...(old as Fields | undefined) };
  // Entra sends a manager as a bare id.
  const operations = path
    ? [{ op, path, value }]
    : operationsFor(isFields(value) ? value : { value }, op);
  for (const operation of operations) assign(object, shapes, operation);
  return Object.keys(object).length > 0 ? object : undefined;
}

function changeList(old: Fields[], shapes: Shapes, operation: Operation, where?: string): Fields[] {
  const { op, path, value } = operation;
  const toItem = (sent: unknown) => changeObject({}, shapes, { op: "add", path: "", value: sent });
  if (where || path) {
    const filter = where ? readFilter(where) : undefined;
    const isPicked = (it: Fields) => filter?.matches(it) ?? true;
    const change = (it: Fields) => changeObject(it, shapes, operation) ?? [];
    if (op === "remove" || old.some(isPicked))
      return old.flatMap<Fields>((it) => (isPicked(it) ? change(it) : it));
    // Entra changes an entry that does not exist, and expects it to be made.
    const required = filter?.comparisons.filter((it) => it.isRequired && it.value) ?? [];
    const made = toItem(Object.fromEntries(required.map((it) => [it.path, it.value])));
    // A lone entry with no type is the work one.
    const isLone = op === "replace" && old.length === 1 && !old[0]?.type && made?.type === "work";
    return isLone ? [change({ ...old[0], ...made })].flat() : old.concat(change({ ...made }));
  }
  const sent = [value ?? []].flat().flatMap<Fields>((it) => toItem(it) ?? []);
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
  const isEnterprise = shapes === ATTRIBUTES && topNameOf(path) === ENTERPRISE_SCHEMA;
  const [sentName = "", filter, rest = ""] = isEnterprise
    ? [ENTERPRISE_SCHEMA, undefined, isSameName(path, ENTERPRISE_SCHEMA) ? "" : path]
    : splitPath(path);
  const name = findName(shapes, sentName);
  const shape = name && shapes[name];
  if (!shape) return;
  const operation = { op: value === null ? "remove" : sentOp, path: rest, value };
  let next: unknown;
  if (Array.isArray(shape)) {
    const list = changeList((target[name] ?? []) as Fields[], shape[0], operation, filter);
    if (list.length > MAX_ITEMS) throw badValue(`${name} may have ${MAX_ITEMS} entries.`);
    next = list.length > 0 ? list : undefined;
  } else if (typeof shape === "object") next = changeObject(target[name], shape, operation);
  else if (operation.op !== "remove") next = readSimple(name, shape, value);
  if (next === undefined) delete target[name];
  else target[name] = next;
}

/** Gives the changed attributes, and the first operation's error, if any failed. The others still apply. */
export function applyOperations(before: Fields, operations: Operation[]) {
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
  if (JSON.stringify(after).length > MAX_LENGTH)
    problem ??= badValue("A user may have 20,000 characters of attributes.");
  return { after, problem };
}

/** Entra's `userName` need not be where their mail goes, and a guest's, with #EXT#, never is. */
export function emailOf({ emails: sent = [], userName }: Fields): string | null {
  const list = sent as Fields[];
  const work = list.find((it) => isSameName(String(it.type), "work"));
  const best = [list.find((it) => it.primary), work, ...list].map((it) => it?.value);
  const emails = [...best, userName].map((it) => emailField.safeParse(it).data);
  return emails.find((it) => it && !/#ext#/i.test(it)) ?? null;
}
