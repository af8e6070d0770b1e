// /Users: the people in a directory.
import { isDeepStrictEqual } from "node:util";
import { and, eq } from "drizzle-orm";
import { normalizeEmail } from "../auth/fields.ts";
import { decideMembership } from "../orgs/admission.ts";
import { Overtaken, retryIfOvertaken } from "../orgs/checked-reads.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { employees } from "../sso/schema.ts";
import { endPersonsAccess } from "./accounts.ts";
import { Call } from "./call.ts";
import { DirectoryUserChangedEvent, type UserChange } from "./events.ts";
import {
  deleteRow,
  type ListQuery,
  nameKeyOf,
  readPage,
  requireFreeName,
  requireResource,
  takePosition,
} from "./listing.ts";
import { emailsOf, findAccount } from "./matching.ts";
import {
  badValue,
  type Fields,
  metaOf,
  type Operation,
  operationsFor,
  readPatch,
  ScimError,
  USER_SCHEMA,
} from "./protocol.ts";
import type { Resources } from "./resources.ts";
import { repairRolesSoon, syncRolesJob } from "./roles.ts";
import { type DirectoryUser, groupMembers, users } from "./schema.ts";
import { applyOperations, emailOf, ENTERPRISE_SCHEMA } from "./user-attributes.ts";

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

async function listUsers(container: Container, query: ListQuery) {
  const narrow = (path: string, value: string) => {
    if (path === "username") return eq(users.nameKey, nameKeyOf(value));
    return /^emails(\.value)?$/.test(path)
      ? eq(users.email, normalizeEmail(value) ?? "")
      : undefined;
  };
  // A filter names the enterprise attributes as if they were the user's own.
  const show = (row: DirectoryUser) => ({
    ...showUser(container, row),
    ...(row.attributes[ENTERPRISE_SCHEMA] as Fields),
  });
  const { rows, total } = await readPage(container, { table: users, narrow, show }, query);
  return { items: rows.map((row) => showUser(container, row)), total };
}

async function createUser(container: Container, body: Fields) {
  const call = container.get(Call);
  const attributes = { active: true, ...readAttributes({}, operationsFor(body)) };
  return retryIfOvertaken(async () => {
    const now = container.now();
    const row = {
      id: crypto.randomUUID(),
      orgId: call.orgId,
      ...columnsOf(attributes),
      userId: null,
      loggedInAt: null,
      baseRole: null,
      version: 1,
      position: 0,
      createdAt: now,
      updatedAt: now,
    };
    const change = call.begin();
    requireFreeName(change, users, row);
    const position = takePosition(change, users, call.orgId, container.config.scim.maxUsers);
    const userId = await follow(container, change, row, "added");
    await call.finish(change.add(container.db.insert(users).values({ ...row, userId, position })));
    return showUser(container, row);
  });
}

/** What a PUT leaves out is cleared, except that it cannot reactivate anyone by saying nothing. */
function replaceUser(container: Container, id: string, body: Fields) {
  const operations = operationsFor(body).filter((it) => it.value !== null);
  return updateUser(container, id, ({ active }) => ({ active }), operations);
}

function deleteUser(container: Container, id: string): Promise<void> {
  return retryIfOvertaken(async () => {
    const row = await requireResource(container, users, id);
    const change = changeOf(container, row);
    await follow(container, change, { ...row, isActive: false }, "deleted", row);
    deleteRow(change, container.db, users, row);
    await container.get(Call).finish(change);
  });
}

function updateUser(
  container: Container,
  id: string,
  startFrom: (before: Fields) => Fields,
  operations: Operation[],
) {
  return retryIfOvertaken(async () => {
    const old = await requireResource(container, users, id);
    const start = startFrom(old.attributes);
    try {
      return await saveUser(container, old, readAttributes(start, operations));
    } catch (error) {
      // Nothing else in the request may stop a deactivation.
      const isMistake = error instanceof ScimError && !!error.scimType;
      if (!isMistake || applyOperations({ active: true }, operations).after.active) throw error;
      return saveUser(container, old, { ...old.attributes, active: false });
    }
  });
}

/** A call that changes nothing still has all that follows from the row, so it repairs any drift. */
async function saveUser(container: Container, old: DirectoryUser, changed: Fields) {
  const attributes = { ...changed, active: changed.active === true };
  const isSame = isDeepStrictEqual(attributes, old.attributes);
  const values = isSame
    ? {}
    : { ...columnsOf(attributes), version: old.version + 1, updatedAt: container.now() };
  const row = { ...old, ...values };
  const what =
    row.isActive === old.isActive ? "updated" : row.isActive ? "reactivated" : "deactivated";
  const change = changeOf(container, old);
  requireFreeName(change, users, row);
  const userId = await follow(container, change, row, isSame ? undefined : what, old);
  const loggedInAt = userId ? undefined : null;
  change.add(
    container.db
      .update(users)
      .set({ ...values, userId, loggedInAt })
      .where(eq(users.id, old.id)),
  );
  await container.get(Call).finish(change);
  return showUser(container, row);
}

/** Adds all that follows from the row as it now is, and gives its account's id. */
async function follow(
  container: Container,
  change: Change,
  row: DirectoryUser,
  what?: UserChange,
  old = row,
): Promise<string | null> {
  const { id, orgId, isActive } = row;
  // Entra renames a user as it deactivates them, so they are first looked for as they were.
  const known = isActive || !old.isActive ? row : old;
  const account = await findAccount(container, change, known, [known, row].flatMap(emailsOf));
  // Okta reuses a leaver's row for whoever gets their address.
  const isNewPerson = !!old.externalId && !!row.externalId && old.externalId !== row.externalId;
  // A former member is matched again only by logging in, since their email may be someone else's by now.
  const userId = account?.role ? account.userId : isNewPerson ? null : row.userId;
  if (isNewPerson && !userId && (old.userId || !old.isActive))
    change.add(container.db.delete(groupMembers).where(eq(groupMembers.memberId, id)));
  if (what) {
    const userName = String(row.attributes.userName);
    container.get(Call).record(change, ACTIONS[what], { targetEmail: row.email ?? userName });
    const event = { orgId, id, userId: userId ?? undefined, userName, change: what };
    change.emit(new DirectoryUserChangedEvent(event));
  }
  if (userId)
    change.add(container.db.insert(employees).values({ orgId, userId }).onConflictDoNothing());
  // An old, inactive row says nothing of someone who has been hired again.
  const listing = { isInCharge: true, isActive: isActive || !!account?.otherId };
  if (decideMembership({ role: account?.role ?? null, listing }).refusal)
    await endPersonsAccess(container, change, row, account);
  // Their groups were partly this row's, so the other row now decides.
  else if (account?.otherId && old.isActive && !isActive && row.baseRole)
    change.enqueue(syncRolesJob, { orgId, ids: [account.otherId] }, { runNow: true });
  else if (account?.role && row.baseRole) repairRolesSoon(change, orgId, [id]);
  return userId;
}

function changeOf(container: Container, { id, version }: DirectoryUser): Change {
  const isUnchanged = hasRow(users, and(eq(users.id, id), eq(users.version, version)));
  const change = container.get(Call).begin();
  return change.require(isUnchanged, () => new Overtaken());
}

function showUser(container: Container, row: DirectoryUser) {
  const schemas = [
    USER_SCHEMA,
    ...(ENTERPRISE_SCHEMA in row.attributes ? [ENTERPRISE_SCHEMA] : []),
  ];
  return { schemas, id: row.id, ...row.attributes, meta: metaOf(container, "User", row) };
}

export const userResources: Resources = {
  list: listUsers,
  get: async (container, id) => showUser(container, await requireResource(container, users, id)),
  create: createUser,
  replace: replaceUser,
  patch: (container, id, body) => updateUser(container, id, (before) => before, readPatch(body)),
  delete: deleteUser,
};
