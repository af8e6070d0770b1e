// /Groups: a directory's groups. Members are read and written a batch at a time.
import { and, eq, not, type SQL, sql } from "drizzle-orm";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { Call } from "./call.ts";
import { DirectoryGroupChangedEvent } from "./events.ts";
import { type Comparison, matches } from "./filter.ts";
import { type GroupEdit, readGroupEdit } from "./group-edit.ts";
import {
  deleteRow,
  isRow,
  type ListQuery,
  readPage,
  requireFreeName,
  takePosition,
} from "./listing.ts";
import {
  badValue,
  type Fields,
  GROUP_SCHEMA,
  metaOf,
  noSuchResource,
  operationsFor,
  readPatch,
} from "./protocol.ts";
import type { Resources, Wants } from "./resources.ts";
import { isAmong, MEMBERS_PER_BATCH, readMembers, syncRolesSoon } from "./roles.ts";
import { type DirectoryGroup, groupMembers, groups, users } from "./schema.ts";

/** A page of groups ends early once it holds this many members. */
const MEMBERS_PER_PAGE = 20_000;

const ACTIONS = {
  added: "scim.group-added",
  updated: "scim.group-updated",
  deleted: "scim.group-deleted",
};

const nameKeyOf = (displayName: string) => displayName.trim().normalize("NFC").toLowerCase();

function inBatches(ids: string[]): string[][] {
  const length = Math.ceil(ids.length / MEMBERS_PER_BATCH);
  return Array.from({ length }, (_, at) =>
    ids.slice(at * MEMBERS_PER_BATCH, (at + 1) * MEMBERS_PER_BATCH),
  );
}

export class Groups extends Service implements Resources {
  readonly #call = this.container.get(Call);

  async list({ comparisons: all, ...query }: ListQuery, wants: Wants) {
    const isOfMembers = ([path]: Comparison) => /^members(\.value)?$/.test(path);
    const groupsOf = await Promise.all(
      (all ?? []).filter(isOfMembers).map(([, id]) => this.#groupsOf(String(id))),
    );
    const narrow = (path: string, value: string) => {
      if (path === "displayname") return eq(groups.nameKey, nameKeyOf(value));
      return isOfMembers([path, value]) ? isAmong(groups.id, groupsOf[0] ?? []) : undefined;
    };
    const isMatch = (row: DirectoryGroup, comparisons: Comparison[]) =>
      groupsOf.every((ids) => ids.includes(row.id)) &&
      matches(
        row,
        comparisons.filter((it) => !isOfMembers(it)),
      );
    const { rows, total } = await readPage(
      this.db,
      this.#call.orgId,
      { table: groups, narrow, isMatch },
      { ...query, comparisons: all },
    );

    const items = [];
    for (
      let size = 0;
      items.length < rows.length && size < MEMBERS_PER_PAGE;
      size += items.at(-1)?.members?.length ?? 0
    )
      items.push(await this.#show(rows[items.length]!, wants));
    return { items, total };
  }

  async get(id: string, wants: Wants) {
    return this.#show(await this.#require(id), wants);
  }

  async create(body: Fields, wants: Wants) {
    const now = this.container.now();
    const blank = {
      nameKey: "",
      displayName: "",
      externalId: null,
      role: null,
      position: 0,
      createdAt: now,
      updatedAt: now,
    };
    const row = { ...blank, id: crypto.randomUUID(), orgId: this.#call.orgId };
    return this.#show(await this.#write(row, readGroupEdit(operationsFor(body)), "added"), wants);
  }

  async replace(id: string, body: Fields, wants: Wants) {
    return this.#show(
      await this.#write(await this.#require(id), readGroupEdit(operationsFor(body)), "updated"),
      wants,
    );
  }

  /** It answers with nothing, since reading a large group back would cost far more than the change. */
  async patch(id: string, body: Fields): Promise<undefined> {
    this.#call.status = 204;
    await this.#write(await this.#require(id), readGroupEdit(readPatch(body)), "updated");
  }

  async delete(id: string): Promise<void> {
    await this.#write(
      await this.#require(id),
      { isReplacement: true, add: new Set(), remove: new Set() },
      "deleted",
    );
  }

  /** A large edit takes several commits. If one fails, sending the request again finishes it. */
  async #write(
    old: DirectoryGroup,
    edit: GroupEdit,
    what: "added" | "updated" | "deleted",
  ): Promise<DirectoryGroup> {
    const { id, orgId } = old;
    const { displayName = old.displayName, externalId = old.externalId } = edit;
    const values = {
      displayName,
      externalId,
      nameKey: nameKeyOf(displayName),
      updatedAt: this.container.now(),
    };
    if (!values.nameKey) throw badValue("displayName is required.");
    const row = { ...old, ...values };
    const batches = await this.#planBatches(old, edit);
    if (
      what === "updated" &&
      batches.length === 0 &&
      displayName === old.displayName &&
      externalId === old.externalId
    )
      return old;

    const steps = batches.length > 0 ? batches : [{ added: [], removed: [] }];
    for (const [at, { added, removed }] of steps.entries()) {
      const isLast = at === steps.length - 1;
      const kind =
        (what === "added" && at === 0) || (what === "deleted" && isLast) ? what : "updated";
      const change = this.#call.begin();
      if (at === 0) requireFreeName(change, groups, row);
      if (kind === "added") {
        const position = takePosition(change, groups, orgId, this.config.scim.maxGroups);
        change.add(this.db.insert(groups).values({ ...row, position }));
      } else {
        // Only what was sent, so that a rename and a change of members at once both hold.
        const sent = {
          ...(edit.displayName && { displayName, nameKey: row.nameKey }),
          externalId: edit.externalId,
          updatedAt: row.updatedAt,
        };
        change
          .require(hasRow(groups, eq(groups.id, id)), noSuchResource)
          .add(this.db.update(groups).set(sent).where(eq(groups.id, id)));
      }
      change.add(
        this.db
          .delete(groupMembers)
          .where(and(eq(groupMembers.groupId, id), isAmong(groupMembers.memberId, removed))),
        this.db
          .insert(groupMembers)
          .select(sql`select ${id}, ${users.id} from ${users} where ${isAmong(users.id, added)}`)
          .onConflictDoNothing(),
      );
      if (kind === "deleted") deleteRow(change, this.db, groups, row);
      if (old.role) syncRolesSoon(change, orgId, [...added, ...removed]);
      change.emit(
        new DirectoryGroupChangedEvent({ orgId, id, displayName, change: kind, added, removed }),
      );
      if (isLast) this.#call.record(change, ACTIONS[what], { detail: displayName });
      await (isLast ? this.#call.finish(change) : change.commit());
    }
    return row;
  }

  /** Leaves out what would change nothing, and any id that is not this directory's. Additions come first, so nobody is demoted on the way. */
  async #planBatches({ id, orgId }: DirectoryGroup, { add, remove, isReplacement }: GroupEdit) {
    const isMember = hasRow(
      groupMembers,
      and(eq(groupMembers.groupId, id), eq(groupMembers.memberId, users.id)),
    );
    const pick = async (ids: string[], where: SQL) => {
      const found = [];
      for (const batch of inBatches(ids))
        found.push(
          ...(await this.db
            .select({ id: users.id })
            .from(users)
            .where(and(isAmong(users.id, batch), sql`+${users.orgId} = ${orgId}`, where))),
        );
      return found.map((it) => it.id);
    };
    const current = new Set(isReplacement ? await this.#membersOf(id) : []);
    const added = await pick([...add.difference(current)], not(isMember));
    const removed = isReplacement
      ? [...current.difference(add)]
      : await pick([...remove], isMember);
    const isAdded = new Set(added);
    return inBatches([...added, ...removed]).map((batch) => ({
      added: batch.filter((it) => isAdded.has(it)),
      removed: batch.filter((it) => !isAdded.has(it)),
    }));
  }

  async #membersOf(groupId: string): Promise<string[]> {
    const ids: string[] = [];
    for (let isFull = true; isFull;) {
      const batch = await readMembers(this.db, groupId, ids.at(-1));
      isFull = batch.length === MEMBERS_PER_BATCH;
      ids.push(...batch);
    }
    return ids;
  }

  async #groupsOf(memberId: string): Promise<string[]> {
    const rows = await this.db
      .select()
      .from(groupMembers)
      .where(eq(groupMembers.memberId, memberId));
    return rows.map((it) => it.groupId);
  }

  async #require(id: string): Promise<DirectoryGroup> {
    const row = await this.db
      .select()
      .from(groups)
      .where(isRow(groups, this.#call.orgId, id))
      .get();
    if (!row) throw noSuchResource();
    return row;
  }

  async #show(row: DirectoryGroup, wants: Wants) {
    const { id, displayName, externalId } = row;
    const members = wants("members")
      ? (await this.#membersOf(id)).map((value) => ({ value }))
      : undefined;
    return {
      schemas: [GROUP_SCHEMA],
      id,
      displayName,
      externalId: externalId ?? undefined,
      members,
      meta: metaOf(this.container, "Group", row),
    };
  }
}
