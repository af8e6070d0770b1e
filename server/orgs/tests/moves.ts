import { expect } from "vitest";
import { outcome } from "#test/client.ts";
import { hasRouter } from "#test/features.ts";
import { attempt, pick } from "#test/ownership/actor.ts";
import { hasShownFactor } from "#test/ownership/world.ts";
import { query } from "#test/storage.ts";

export const often = ["invitation.create", "invitation.create", "invitation.create"];

const STRICT = "strict";

/** The account is a member of an organisation that requires two-factor. */
export async function setUp({ userId }) {
  if (!userId) return;
  await query(
    "insert into organizations (id, name, slug, created_at) values (?1, ?1, ?1, 0)",
    STRICT,
  );
  await query("insert into two_factor_orgs values (?)", STRICT);
  await query("insert into memberships values (?, ?, 'MEMBER', 0)", STRICT, userId);
}

/** Nothing that the stranger holds gets in there, unless it showed a second factor itself. */
export async function check({ stranger }) {
  if (!hasRouter("twoFactor")) return;
  const held = [
    ...stranger.clients.slice(-4),
    ...(stranger.notes.keys ?? []),
    stranger.notes.program,
  ];
  for (const client of held.filter((it) => it && !hasShownFactor(it) && !it.isDead)) {
    const result = await outcome(client.api.org.get.query({ orgId: STRICT }));
    expect(result, "a credential that showed no second factor").not.toBe("OK");
    client.isDead = result === "NOT_SIGNED_IN";
  }
}

async function orgOf({ api, notes }) {
  notes.orgId =
    (await api.org.list.query()).items.find((it) => it.id !== STRICT)?.id ??
    (await api.org.create.mutate({ name: "Acme" })).id;
  return notes.orgId;
}

/** A move in the actor's organisation, which it makes if it has none. */
function inOrg(move) {
  return async (actor, number) => move(actor, { orgId: await orgOf(actor) }, number);
}

function onMember(move) {
  return inOrg(async (actor, input, number) => {
    const member = pick((await actor.api.member.list.query(input)).items, number);
    await move(actor.api, {
      ...input,
      userId: member.userId,
      role: pick(["OWNER", "VIEWER"], number),
    });
    if (member.role === "OWNER") expectRecent(actor);
  });
}

function expectRecent(actor) {
  expect(actor.isFresh("provedAt"), "power without a recent sign-in").toBe(true);
}

export const moves = {
  "org.requireTwoFactor": inOrg(({ api }, input, number) =>
    api.org.requireTwoFactor.mutate({ ...input, isRequired: number % 2 === 0 }),
  ),
  "org.create": ({ api }) => api.org.create.mutate({ name: "Other" }),
  "org.switch": inOrg(({ api }, input) => api.org.switch.mutate(input)),
  "org.update": inOrg(({ api }, input) => api.org.update.mutate({ ...input, name: "Renamed" })),
  "org.delete": inOrg(({ api }, input) => api.org.delete.mutate(input)),
  async "org.restore"({ api }) {
    const [org] = (await api.org.listDeleted.query()).items;
    await api.org.restore.mutate({ orgId: org?.id ?? "none" });
  },
  "org.appointOwner": inOrg(({ api, inboxes }, input) =>
    api.org.appointOwner.mutate({ ...input, email: inboxes[0] }),
  ),
  "member.updateRole": onMember((api, input) => api.member.updateRole.mutate(input)),
  "member.remove": onMember((api, input) => api.member.remove.mutate(input)),
  "member.leave": inOrg(({ api }, input) => api.member.leave.mutate(input)),
  "invitation.create": inOrg(async (actor, input, number) => {
    const { world } = actor;
    const email = pick(
      actor.isOwner ? ["friend@example.com"] : [...actor.inboxes, ...world.owner.inboxes],
      number,
    );
    const role = pick(["OWNER", "OWNER", "MEMBER"], number >> 2);
    await actor.api.invitation.create.mutate({ ...input, email, role });
    if (role === "OWNER") expectRecent(actor);
    const token = await world.app.linkToken(email, "invitations");
    if ((await actor.api.auth.whoAmI.query()).userId === world.userId)
      actor.leftovers.push(async (app) =>
        expect(await app.client().api.invitation.get.query({ token }), "an invitation").toBeNull(),
      );
  }),
  "invitation.cancel": inOrg(async ({ api }, input) => {
    const [invitation] = (await api.invitation.list.query(input)).items;
    await api.invitation.cancel.mutate({ ...input, invitationId: invitation?.id ?? "none" });
  }),
  "invitation.accept": async (actor) =>
    attempt(actor.api.invitation.accept.mutate({ token: await actor.link("invitations") })),
  "invitation.decline": async (actor) =>
    actor.api.invitation.decline.mutate({ token: await actor.link("invitations") }),
};
