import { sql } from "drizzle-orm";
import { hasRouter } from "#test/features.ts";
import { query } from "#test/storage.ts";
import { siteAdmins } from "../../auth/site-admins.ts";

/** An organisation with its verified owner, who has `api`, and ways to bring others in. */
export async function createTeam(app, name = "Acme") {
  const owner = await app.signUp({ isVerified: true });
  const { id: orgId } = await owner.api.org.create.mutate({ name });

  async function invite(email, role = "MEMBER", sender = owner) {
    const { id } = await sender.api.invitation.create.mutate({ orgId, email, role });
    return { invitationId: id, token: await app.linkToken(email, "invitations") };
  }
  async function add(role) {
    const user = await app.signUp();
    await user.api.invitation.accept.mutate(await invite(user.email, role));
    return user;
  }
  return { owner, api: owner.api, orgId, invite, add };
}

/** With or without the admin feature. */
export async function makeSiteAdmin(app, { id }) {
  if (hasRouter("admin")) return query("insert into admins values (?)", id);
  app.replace(siteAdmins.add((userId) => sql`${userId} = ${id}`));
  // New bindings make the Worker prepare its statements again.
  app.env = { ...app.env };
}
