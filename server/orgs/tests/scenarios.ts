import { sql } from "drizzle-orm";
import { secondFactor } from "#server/auth/second-factor.ts";
import { asNewUser, type Scenario, type Scenarios } from "#test/scenario.ts";
import { query } from "#test/storage.ts";
import { createTeam, makeSiteAdmin } from "./team.ts";

/** An owner, a member who has switched to the organisation, and someone who is invited. */
function inTeam(call): Scenario {
  return async (app) => {
    const { owner, orgId, invite, add } = await createTeam(app);
    const [member, invitee] = [await add("MEMBER"), await app.signUp()];
    await member.api.org.switch.mutate({ orgId });
    const input = {
      orgId,
      userId: member.id,
      role: "VIEWER",
      email: "new@example.com",
      name: "Renamed",
      ...(await invite(invitee.email)),
    };
    return () => call({ owner: owner.api, member: member.api, invitee: invitee.api }, input);
  };
}

function whenDeleted(call): Scenario {
  return async (app) => {
    const { owner, orgId, add } = await createTeam(app);
    await add("MEMBER");
    await owner.api.org.delete.mutate({ orgId });
    return () => call(owner.api.org, { orgId });
  };
}

/** A site admin, and an organisation whose only owner is banned. */
function whenStranded(call): Scenario {
  return async (app) => {
    const { owner, orgId, add } = await createTeam(app);
    const { email } = await add("MEMBER");
    const admin = await app.signUp({ isVerified: true });
    await makeSiteAdmin(app, admin);
    await query("update identities set is_banned = 1 where id = ?", owner.id);
    return () => call(admin.api.org, { orgId, userId: owner.id, email });
  };
}

export const scenarios: Scenarios = {
  "org.listActivity": inTeam(({ owner }, input) => owner.org.listActivity.query(input)),
  "org.get": inTeam(({ member }, input) => member.org.get.query(input)),
  async "org.requireTwoFactor"(app) {
    const { owner, orgId } = await createTeam(app);
    await query("insert into two_factor_orgs values (?)", orgId);
    // Everyone has a second factor, even in an app without that feature.
    app.replace(secondFactor.add({ isOn: sql`true`, challenge: () => new Error("Not asked.") }));
    await query("update sessions set second_factor_at = created_at where user_id = ?", owner.id);
    return () => owner.api.org.requireTwoFactor.mutate({ orgId, isRequired: false });
  },
  "org.create": asNewUser((api) => api.org.create.mutate({ name: "Acme" })),
  "org.list": inTeam(({ owner }) => owner.org.list.query()),
  "org.switch": inTeam(({ owner }, input) => owner.org.switch.mutate(input)),
  "org.update": inTeam(({ owner }, input) => owner.org.update.mutate(input)),
  "org.delete": inTeam(({ owner }, input) => owner.org.delete.mutate(input)),
  "org.listDeleted": whenDeleted((org) => org.listDeleted.query()),
  "org.restore": whenDeleted((org, input) => org.restore.mutate(input)),
  "org.listStranded": whenStranded((org, input) => org.listStranded.query(input)),
  "org.appointOwner": whenStranded((org, input) => org.appointOwner.mutate(input)),
  "member.updateRole, to owner": inTeam(({ owner }, input) =>
    owner.member.updateRole.mutate({ ...input, role: "OWNER" }),
  ),
  "member.list": inTeam(({ owner }, input) => owner.member.list.query(input)),
  "member.previewChange": inTeam(({ owner }, { orgId, userId }) =>
    owner.member.previewChange.query({ orgId, userIds: [userId] }),
  ),
  "member.previewLeaving": inTeam(({ owner }, input) => owner.member.previewLeaving.query(input)),
  "member.updateRole": inTeam(({ owner }, input) => owner.member.updateRole.mutate(input)),
  "member.remove": inTeam(({ owner }, input) => owner.member.remove.mutate(input)),
  "member.leave": inTeam(({ member }, input) => member.member.leave.mutate(input)),
  "invitation.create": inTeam(({ owner }, input) => owner.invitation.create.mutate(input)),
  "invitation.list": inTeam(({ owner }, input) => owner.invitation.list.query(input)),
  "invitation.cancel": inTeam(({ owner }, input) => owner.invitation.cancel.mutate(input)),
  "invitation.get": inTeam(({ invitee }, input) => invitee.invitation.get.query(input)),
  "invitation.explain": inTeam(({ invitee }, input) => invitee.invitation.explain.query(input)),
  "invitation.accept": inTeam(({ invitee }, input) => invitee.invitation.accept.mutate(input)),
  "invitation.decline": inTeam(({ invitee }, input) => invitee.invitation.decline.mutate(input)),
};
