// /Groups: a directory's groups.
import { and, eq, sql } from "drizzle-orm";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { Call } from "./call.ts";
import { DirectoryGroupChangedEvent } from "./events.ts";
import { type GroupEdit, readGroupEdit } from "./group-edit.ts";
import { listGroups, showGroup } from "./group-listing.ts";
import { inBatches, isAmong, planBatches } from "./group-members.ts";
import { deleteRow, nameKeyOf, requireFreeName, requireResource, takePosition } from "./listing.ts";
import { badValue, noSuchResource, operationsFor, overtaken, readPatch } from "./protocol.ts";
import type { Resources } from "./resources.ts";
import { repairRolesSoon, syncRolesJob } from "./roles.ts";
import { type DirectoryGroup, groupMembers, groups, users } from "./schema.ts";

const ACTIONS = {
  added: "scim.group-added",
  updated: "scim.group-updated",
  deleted: "scim.group-deleted",
};

export const groupResources: Resources = {
  list: listGroups,

  async get(container, id, wants) {
    return showGroup(container, await requireResource(container, groups, id), wants);
  },

  async create(container, body, wants) {
    const now = container.now();
    const blank = {
      id: crypto.randomUUID(),
      orgId: container.get(Call).orgId,
      nameKey: "",
      displayName: "",
      externalId: null,
      role: null,
      syncId: null,
      position: 0,
      createdAt: now,
      updatedAt: now,
    };
    const edit = readGroupEdit(operationsFor(body));
    return showGroup(container, await writeGroup(container, blank, edit, "added"), wants);
  },

  async replace(container, id, body, wants) {
    const old = await requireResource(container, groups, id);
    const edit = readGroupEdit(operationsFor(body));
    return showGroup(container, await writeGroup(container, old, edit, "updated"), wants);
  },

  /** It answers with nothing, since reading a large group back would cost far more than the change. */
  async patch(container, id, body) {
    container.get(Call).status = 204;
    const old = await requireResource(container, groups, id);
    await writeGroup(container, old, readGroupEdit(readPatch(body)), "updated");
  },

  async delete(container, id) {
    const nobody: GroupEdit = { isReplacement: true, add: new Set(), remove: new Set() };
    await writeGroup(container, await requireResource(container, groups, id), nobody, "deleted");
  },
};

/** A large edit takes several commits. If one fails, sending the request again finishes it. */
async function writeGroup(
  container: Container,
  old: DirectoryGroup,
  edit: GroupEdit,
  what: "added" | "updated" | "deleted",
): Promise<DirectoryGroup> {
  const call = container.get(Call);
  const { id, orgId } = old;
  const { displayName = old.displayName, externalId = old.externalId } = edit;
  const row = { ...old, displayName, externalId, nameKey: nameKeyOf(displayName) };
  if (!row.nameKey) throw badValue("displayName is required.");
  const batches = await planBatches(container, old, edit);
  const isSame = displayName === old.displayName && externalId === old.externalId;
  if (what === "updated" && batches.length === 0 && isSame) {
    // A repeated call repairs the roles of those whom it names.
    const change = call.begin();
    if (old.role) repairRolesSoon(change, orgId, [...edit.add, ...edit.remove]);
    await call.finish(change);
    return old;
  }

  const steps = batches.length > 0 ? batches : [{ added: [], removed: [] }];
  for (const [at, { added, removed }] of steps.entries()) {
    const isLast = at === steps.length - 1;
    const kind =
      (what === "added" && at === 0) || (what === "deleted" && isLast) ? what : "updated";
    const change = call.begin();
    // `updatedAt` rises with each commit. A whole list was planned against one value of it.
    const isAsPlanned = edit.isReplacement ? eq(groups.updatedAt, row.updatedAt) : undefined;
    if (kind !== "added")
      row.updatedAt = new Date(Math.max(container.now().getTime(), row.updatedAt.getTime() + 1));
    if (at === 0) requireFreeName(change, groups, row);
    if (kind === "added") {
      const position = takePosition(change, groups, orgId, container.config.scim.maxGroups);
      change.add(container.db.insert(groups).values({ ...row, position }));
    } else {
      // Only what was sent, so that a rename and a change of members at once both hold.
      const sent = {
        ...(edit.displayName && { displayName, nameKey: row.nameKey }),
        externalId: edit.externalId,
        updatedAt: sql`max(${row.updatedAt.getTime()}, ${groups.updatedAt} + 1)`,
      };
      change
        .require(hasRow(groups, eq(groups.id, id)), noSuchResource)
        .require(
          hasRow(groups, and(eq(groups.id, id), sql`${groups.role} is ${old.role}`, isAsPlanned)),
          () => overtaken,
        )
        .add(container.db.update(groups).set(sent).where(eq(groups.id, id)));
    }
    change.add(
      container.db
        .delete(groupMembers)
        .where(and(eq(groupMembers.groupId, id), isAmong(groupMembers.memberId, removed))),
      container.db
        .insert(groupMembers)
        .select(sql`select ${id}, ${users.id} from ${users} where ${isAmong(users.id, added)}`)
        .onConflictDoNothing(),
    );
    if (kind === "deleted") deleteRow(change, container.db, groups, row);
    const toSync = (old.role ?? old.syncId) ? inBatches([...added, ...removed]) : [];
    // A small edit's first roles change before the answer is sent.
    const runNow = steps.length === 1 && toSync.length === 1;
    for (const ids of toSync) change.enqueue(syncRolesJob, { orgId, ids }, { runNow });
    change.emit(
      new DirectoryGroupChangedEvent({ orgId, id, displayName, change: kind, added, removed }),
    );
    if (isLast) call.record(change, ACTIONS[what], { detail: displayName });
    await (isLast ? call.finish(change) : change.commit());
  }
  return row;
}
