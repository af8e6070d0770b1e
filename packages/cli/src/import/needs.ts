// The tables and columns that an import works with.
import type { Batch } from "../lib/database.ts";
import { findMisfits, type Needs, NEW_JOB, requireSchema } from "../lib/schema-check.ts";
import { isOn } from "./admit.ts";
import { ORGANIZATION_NEEDS } from "./organizations.ts";
import { CARRIED } from "./own-format.ts";
import type { ImportedUser } from "./read-user.ts";
import { SSO_NEEDS } from "./sso.ts";

const ALWAYS: Needs = {
  identities: {
    inserts:
      "id email email_verified_at password_hash security_stamp is_banned created_at locale delete_at",
  },
  sign_up_days: { inserts: "day count" },
  jobs: { inserts: `${NEW_JOB.inserts} user_id` },
  undo_links: { uses: "email" },
  barred_addresses: { uses: "hash" },
  audit_log: { uses: "user_id action" },
};

/** These belong to no optional feature, so a database without one is behind or damaged. */
const CORE = ["profiles", "profile_pictures", "earlier_emails", "unsettled_emails"];

type Part = [isNeededBy: (user: ImportedUser) => unknown, needs: Needs];

/** What only some users need, in a database that has `tables`. */
function listParts(tables: string[]): Part[] {
  const carried = Object.entries(CARRIED)
    .filter(([table]) => tables.includes(table) || CORE.includes(table))
    .map(([table, columns]): Part => [
      (it) => it.own?.rows?.[table]?.length,
      { [table]: { inserts: `user_id ${columns.join(" ")}` } },
    ]);
  const secrets: Part = [
    (it) => it.totpSecret,
    { totp_secrets: { inserts: "user_id sealed key_id confirmed_at last_step" } },
  ];
  const ifThere = (table: string, ...part: Part) => (tables.includes(table) ? [part] : []);
  return [
    ...carried,
    [(it) => it.own?.blocked?.length, { barred_addresses: { inserts: "hash" } }],
    ...(isOn("twoFactor") ? [secrets] : []),
    ...ifThere("admins", (it) => it.own?.isAdmin, {
      admins: { inserts: "user_id" },
      audit_log: { inserts: "user_id action detail created_at" },
    }),
    ...ifThere("memberships", (it) => it.own?.organizations?.length, ORGANIZATION_NEEDS),
    ...ifThere("sso_connections", (it) => it.own?.organizations?.some((org) => org.sso), SSO_NEEDS),
  ];
}

const combine = (parts: Part[]): Needs =>
  Object.fromEntries([ALWAYS, ...parts.map(([, needs]) => needs)].flatMap(Object.entries));

/** All that an import can need of a database that has `tables`. */
export const listNeeds = (tables: string[]): Needs => combine(listParts(tables));

/**
 * Throws unless the database can take all of `users`. They are read only if some table does not fit,
 * since an owner's change to `organizations` must not stop a file that has none.
 */
export async function requireRoomFor(
  batch: Batch,
  tables: string[],
  users: AsyncIterable<ImportedUser>,
): Promise<void> {
  const [parts, needed] = [listParts(tables), new Set<Part>()];
  if ((await findMisfits(batch, combine(parts))).length === 0) return;
  for await (const user of users) for (const part of parts) if (part[0](user)) needed.add(part);
  await requireSchema(batch, combine([...needed]));
}
