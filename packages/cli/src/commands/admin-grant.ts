import { sql } from "drizzle-orm";
import { fromApp } from "../lib/app.ts";
import { withDatabase } from "../lib/database.ts";
import { chooseEnvironment, type Target } from "../lib/environment.ts";
import { requireSchema } from "../lib/schema-check.ts";
import { listFeatures } from "../project/features.ts";

const { normalizeEmail } = await fromApp("fields", "normalizeEmail");

export async function grantAdmin(
  typed: string,
  values: Target & { revoke?: boolean },
): Promise<void> {
  chooseEnvironment(values);
  if (!listFeatures(".").some((it) => it.name === "admin"))
    throw new Error("This project has no admin area. Run `npm run feature:add -- admin`.");
  const email = normalizeEmail(typed);
  if (!email) throw new Error(`${typed} is not an email.`);

  await withDatabase(values.remote, async (batch) => {
    await requireSchema(batch, {
      identities: { uses: "id email email_verified_at" },
      admins: values.revoke ? { uses: "user_id" } : { inserts: "user_id" },
      audit_log: { inserts: "user_id action detail created_at" },
    });
    const [user] = await batch<{ id: string; verifiedAt: number | null; isAdmin: number }>(
      sql`select id, email_verified_at as verifiedAt,
        exists (select 1 from admins where user_id = identities.id) as isAdmin
        from identities where email = ${email}`,
    );
    if (!user)
      throw new Error(
        `${email} has no account in the ${values.remote ? "deployed" : "local"} database. Register first.`,
      );
    if (values.remote && !values.revoke && !user.verifiedAt) {
      throw new Error(
        `${email} is not verified, so a stranger may have registered it. Verify it first.`,
      );
    }
    if (!user.isAdmin === !!values.revoke) {
      console.log(
        `${email} is ${user.isAdmin ? "an administrator already" : "not an administrator"}, so nothing changed.`,
      );
      return;
    }
    await batch(
      values.revoke
        ? sql`delete from admins where user_id = ${user.id}`
        : sql`insert or ignore into admins (user_id) values (${user.id})`,
      sql`insert into audit_log (user_id, action, detail, created_at)
        values (${user.id}, ${values.revoke ? "admin.rights-revoked" : "admin.rights-granted"}, 'command line', ${Date.now()})`,
    );
    console.log(
      `${email} is ${values.revoke ? "no longer an administrator" : "an administrator, and can open /admin"}.`,
    );
  });
}
