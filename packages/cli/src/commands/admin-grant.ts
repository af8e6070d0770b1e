import { sql } from "drizzle-orm";
import { normalizeEmail } from "#server/auth/fields.ts";
import { main, readFlags } from "./lib/cli.ts";
import { withDatabase } from "./lib/database.ts";
import { chooseEnvironment, REMOTE_FLAGS } from "./lib/environment.ts";

await main(async () => {
  const flag = { type: "boolean", default: false } as const;
  const { values, positionals } = readFlags({
    allowPositionals: true,
    options: { ...REMOTE_FLAGS, revoke: flag },
  });
  chooseEnvironment(values);
  const email = positionals.length === 1 && normalizeEmail(positionals[0] ?? "");
  if (!email)
    throw new Error("Usage: npm run admin:grant -- EMAIL [--revoke] [--remote [--env NAME]]");

  await withDatabase(values.remote, async (batch) => {
    const [user] = await batch<{ id: string; verifiedAt: number | null }>(
      sql`select id, email_verified_at as verifiedAt from identities where email = ${email}`,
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
});
