import { asNewUser, type Scenario, type Scenarios } from "#test/scenario.ts";
import { createTeam } from "./team.ts";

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

export const scenarios: Scenarios = {
  "org.create": asNewUser((api) => api.org.create.mutate({ name: "Acme" })),
  "org.list": inTeam(({ owner }) => owner.org.list.query()),
  "org.switch": inTeam(({ owner }, input) => owner.org.switch.mutate(input)),
  "org.update": inTeam(({ owner }, input) => owner.org.update.mutate(input)),
  "org.delete": inTeam(({ owner }, input) => owner.org.delete.mutate(input)),
  "member.list": inTeam(({ owner }, input) => owner.member.list.query(input)),
  "member.updateRole": inTeam(({ owner }, input) => owner.member.updateRole.mutate(input)),
  "member.remove": inTeam(({ owner }, input) => owner.member.remove.mutate(input)),
  "member.leave": inTeam(({ member }, input) => member.member.leave.mutate(input)),
  "invitation.create": inTeam(({ owner }, input) => owner.invitation.create.mutate(input)),
  "invitation.list": inTeam(({ owner }, input) => owner.invitation.list.query(input)),
  "invitation.cancel": inTeam(({ owner }, input) => owner.invitation.cancel.mutate(input)),
  "invitation.get": inTeam(({ invitee }, input) => invitee.invitation.get.query(input)),
  "invitation.accept": inTeam(({ invitee }, input) => invitee.invitation.accept.mutate(input)),
  "invitation.decline": inTeam(({ invitee }, input) => invitee.invitation.decline.mutate(input)),
};
