// Works out what a request asks of a group.
import { badPath, readFilter, splitPath } from "./filter.ts";
import { badValue, fieldOf, type Operation, readText, requireKnownOperation } from "./protocol.ts";

export interface GroupEdit {
  displayName?: string;
  externalId?: string | null;
  /** Whether every member who is not in `add` goes. */
  isReplacement: boolean;
  add: Set<string>;
  remove: Set<string>;
}

function readIds(value: unknown): string[] {
  const members = [value ?? []].flat();
  // SCIM 1.1 marks a removal so. To ignore the mark would add them.
  if (members.some((it) => fieldOf(it, "operation")))
    throw badValue('A member has no "operation" in SCIM 2.0. Send a "remove".');
  return members.map((it) => readText("A member's value", fieldOf(it, "value") ?? it));
}

/** Only ids are stored, so a filter must pick by them. It may require more, such as a `type`. */
function readPicked(filter: string, path: string): string[] {
  const { comparisons } = readFilter(filter);
  const ids = comparisons.flatMap((it) => (it.path === "value" ? (it.value ?? []) : []));
  const isUnclear = comparisons.some((it) => (it.path === "value" ? !it.value : !it.isRequired));
  if (ids.length === 0 || isUnclear) throw badPath(path);
  return ids;
}

function editMembers(edit: GroupEdit, { op, path, value }: Operation, filter?: string): void {
  const picked = filter && op !== "add" ? readPicked(filter, path) : undefined;
  // Entra removes some members by listing them as the value. By the RFC alone, that would empty the group.
  const isAll = !picked && (op === "replace" || (op === "remove" && (value ?? null) === null));
  if (isAll) Object.assign(edit, { isReplacement: true, add: new Set(), remove: new Set() });
  const [gained, lost] =
    op === "remove" ? [[], picked ?? readIds(value)] : [readIds(value), picked ?? []];
  for (const id of lost) {
    edit.add.delete(id);
    edit.remove.add(id);
  }
  for (const id of gained) {
    edit.remove.delete(id);
    edit.add.add(id);
  }
}

/** Any other attribute is ignored, such as the `id` that Okta sends. */
export function readGroupEdit(operations: Operation[]): GroupEdit {
  const edit: GroupEdit = { isReplacement: false, add: new Set(), remove: new Set() };
  for (const operation of operations) {
    requireKnownOperation(operation);
    const { op, path } = operation;
    const [name = "", filter, rest] = splitPath(path);
    const target = (rest ? `${name}.${rest}` : name).toLowerCase();
    const value = op === "remove" ? null : operation.value;
    if (target === "displayname") edit.displayName = readText("displayName", value);
    else if (target === "externalid") edit.externalId = readText("externalId", value ?? "") || null;
    else if (target === "members" || target === "members.value") {
      // Okta's PUT has `members: null` when it means to say nothing of them.
      if (op === "remove" || value !== null) editMembers(edit, operation, filter);
    } else if (op === "remove" && /members/i.test(path)) throw badPath(path);
  }
  return edit;
}
