// Works out what a request asks of a group.
import { readFilter, withoutCoreSchema } from "./filter.ts";
import {
  badValue,
  fieldOf,
  isSameName,
  type Operation,
  requireKnownOperation,
} from "./protocol.ts";

export interface GroupEdit {
  displayName?: string;
  externalId?: string | null;
  /** Whether every member who is not in `add` goes. */
  isReplacement: boolean;
  add: Set<string>;
  remove: Set<string>;
}

function readText(name: string, value: unknown): string {
  const text = typeof value === "number" ? String(value) : value;
  if (typeof text !== "string" || text.length > 1000)
    throw badValue(`${name} must be text of up to 1,000 characters.`);
  return text.toWellFormed();
}

function readIds(value: unknown): string[] {
  return [value ?? []].flat().map((it) => readText("A member's value", fieldOf(it, "value") ?? it));
}

function editMembers(edit: GroupEdit, { op, value }: Operation, filter?: string): void {
  const picked = filter
    ? readFilter(filter)
        .filter(([path]) => path === "value")
        .map(([, id]) => String(id))
    : undefined;
  // Entra removes some members by listing them as the value. By the RFC alone, that would empty the group.
  const isAll = !picked && (op === "replace" || (op === "remove" && value === undefined));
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
    const [, name = "", filter] =
      /^(\w+)(?:\[(.+)\])?$/.exec(withoutCoreSchema(operation.path)) ?? [];
    const value = operation.op === "remove" ? null : operation.value;
    if (isSameName(name, "displayName")) edit.displayName = readText("displayName", value);
    if (isSameName(name, "externalId"))
      edit.externalId = value === null ? null : readText("externalId", value);
    // Okta's PUT has `members: null` when it means to say nothing of them.
    if (isSameName(name, "members") && (operation.value !== null || filter))
      editMembers(edit, operation, filter);
  }
  return edit;
}
