// /Users: the people in a directory.
import { isDeepStrictEqual } from "node:util";
import { and, eq } from "drizzle-orm";
import { normalizeEmail } from "../auth/fields.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { employees } from "../sso/schema.ts";
import { DirectoryAccounts } from "./accounts.ts";
import { Call } from "./call.ts";
import { DirectoryUserChangedEvent, type UserChange } from "./events.ts";
import { type Comparison, matches } from "./filter.ts";
import {
  deleteRow,
  isRow,
  type ListQuery,
  nameKeyOf,
  readPage,
  requireFreeName,
  takePosition,
} from "./listing.ts";
import { findAccount } from "./matching.ts";
import {
  badValue,
  type Fields,
  metaOf,
  noSuchResource,
  type Operation,
  operationsFor,
  overtaken,
  readPatch,
  ScimError,
  USER_SCHEMA,
} from "./protocol.ts";
import type { Resources } from "./resources.ts";
import { type DirectoryUser, users } from "./schema.ts";
import { applyOperations, emailOf, ENTERPRISE_SCHEMA } from "./user-attributes.ts";

const TRIES = 8;
const ACTIONS = {
  added: "scim.user-added",
  updated: "scim.user-updated",
  deactivated: "scim.user-deactivated",
  reactivated: "scim.user-reactivated",
  deleted: "scim.user-deleted",
};

function columnsOf(attributes: Fields) {
  return {
    attributes,
    nameKey: nameKeyOf(attributes.userName),
    externalId: (attributes.externalId as string | undefined) ?? null,
    email: emailOf(attributes),
    isActive: attributes.active === true,
  };
}

function readAttributes(before: Fields, operations: Operation[]): Fields {
  const { after, problem } = applyOperations(before, operations);
  if (problem) throw problem;
  if (!nameKeyOf(after.userName)) throw badValue("userName is required.");
  return after;
}

export class Users extends Service implements Resources {
  readonly #call = this.container.get(Call);
  readonly #accounts = this.container.get(DirectoryAccounts);

  async list(query: ListQuery) {
    const narrow = (path: string, value: string) => {
      if (path === "username") return eq(users.nameKey, nameKeyOf(value));
      return /^emails(\.value)?$/.test(path)
        ? eq(users.email, normalizeEmail(value) ?? "")
        : undefined;
    };
    const isMatch = (row: DirectoryUser, comparisons: Comparison[]) =>
      matches(this.#show(row), comparisons);
    const { rows, total } = await readPage(
      this.db,
      this.#call.orgId,
      { table: users, narrow, isMatch },
      query,
    );
    return { items: rows.map((row) => this.#show(row)), total };
  }

  async get(id: string) {
    return this.#show(await this.#require(id));
  }

  async create(body: Fields) {
    const { orgId } = this.#call;
    const attributes = { active: true, ...readAttributes({}, operationsFor(body)) };
    return this.#withRetries(async () => {
      const now = this.container.now();
      const row = {
        id: crypto.randomUUID(),
        orgId,
        ...columnsOf(attributes),
        userId: null,
        loggedInAt: null,
        version: 1,
        position: 0,
        createdAt: now,
        updatedAt: now,
      };
      const change = this.#call.begin();
      requireFreeName(change, users, row);
      const position = takePosition(change, users, orgId, this.config.scim.maxUsers);
      const userId = await this.#follow(change, "added", row);
      await this.#call.finish(
        change.add(this.db.insert(users).values({ ...row, userId, position })),
      );
      return this.#show(row);
    });
  }

  /** What a PUT leaves out is cleared, except that it cannot reactivate anyone by saying nothing. */
  replace(id: string, body: Fields) {
    const operations = operationsFor(body).filter((it) => it.value !== null);
    return this.#update(id, ({ active }) => ({ active }), operations);
  }

  patch(id: string, body: Fields) {
    return this.#update(id, (before) => before, readPatch(body));
  }

  delete(id: string): Promise<void> {
    return this.#withRetries(async () => {
      const row = await this.#require(id);
      const change = this.#changeOf(row);
      await this.#follow(change, "deleted", { ...row, isActive: false }, row);
      deleteRow(change, this.db, users, row);
      await this.#call.finish(change);
    });
  }

  #update(id: string, startFrom: (before: Fields) => Fields, operations: Operation[]) {
    return this.#withRetries(async () => {
      const old = await this.#require(id);
      const start = startFrom(old.attributes);
      try {
        return await this.#save(old, readAttributes(start, operations));
      } catch (error) {
        // Nothing else in the request may stop a deactivation.
        const isMistake = error instanceof ScimError && !!error.scimType;
        if (!isMistake || applyOperations({ active: true }, operations).after.active) throw error;
        return this.#save(old, { ...old.attributes, active: false });
      }
    });
  }

  async #save(old: DirectoryUser, changed: Fields) {
    const attributes = { ...changed, active: changed.active === true };
    if (isDeepStrictEqual(attributes, old.attributes)) return this.#show(old);
    const values = {
      ...columnsOf(attributes),
      version: old.version + 1,
      updatedAt: this.container.now(),
    };
    const row = { ...old, ...values };
    const what =
      row.isActive === old.isActive ? "updated" : row.isActive ? "reactivated" : "deactivated";
    const change = this.#changeOf(old);
    requireFreeName(change, users, row);
    const userId = await this.#follow(change, what, row, old);
    await this.#call.finish(
      change.add(
        this.db
          .update(users)
          .set({ ...values, userId })
          .where(eq(users.id, old.id)),
      ),
    );
    return this.#show(row);
  }

  /** Adds all that follows from a change of the row, and gives its account's id. */
  async #follow(
    change: Change,
    what: UserChange,
    row: DirectoryUser,
    old?: DirectoryUser,
  ): Promise<string | undefined> {
    const { id, orgId, isActive } = row;
    const isLeaving = !!old?.isActive && !isActive;
    // Entra renames a user as it deactivates them, so they are first looked for as they were.
    const account =
      (isLeaving && (await findAccount(this.db, old))) || (await findAccount(this.db, row));
    // A former member is matched again only by logging in, since their email may be someone else's by now.
    const userId = row.userId ?? (account?.role ? account.userId : undefined);
    const userName = String(row.attributes.userName);
    this.#call.record(change, ACTIONS[what], { targetEmail: row.email ?? userName });
    if (userId)
      change.add(this.db.insert(employees).values({ orgId, userId }).onConflictDoNothing());
    // An old, inactive row says nothing of someone who has been hired again.
    if (isLeaving || (!isActive && !row.userId && !account?.isListed))
      await this.#accounts.endAccess(change, row, account);
    change.emit(new DirectoryUserChangedEvent({ orgId, id, userId, userName, change: what }));
    return userId;
  }

  #changeOf({ id, version }: DirectoryUser): Change {
    return this.#call
      .begin()
      .require(hasRow(users, and(eq(users.id, id), eq(users.version, version))), () => overtaken);
  }

  async #withRetries<T>(write: () => Promise<T>): Promise<T> {
    for (let tried = 1; ; tried++)
      try {
        return await write();
      } catch (error) {
        if (error !== overtaken || tried === TRIES) throw error;
      }
  }

  async #require(id: string): Promise<DirectoryUser> {
    const row = await this.db
      .select()
      .from(users)
      .where(isRow(users, this.#call.orgId, id))
      .get();
    if (!row) throw noSuchResource();
    return row;
  }

  #show(row: DirectoryUser) {
    const schemas = [
      USER_SCHEMA,
      ...(ENTERPRISE_SCHEMA in row.attributes ? [ENTERPRISE_SCHEMA] : []),
    ];
    return { schemas, id: row.id, ...row.attributes, meta: metaOf(this.container, "User", row) };
  }
}
