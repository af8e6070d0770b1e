import { expect } from "vitest";
import { sha256 } from "#server/platform/crypto.ts";
import { TestApp } from "../app.ts";
import { outcome } from "../client.ts";
import { dumpD1, query } from "../storage.ts";
import { attempt } from "./actor.ts";

/** The owner can reset, or holds an undo link that they can finish. Only an old inbox may leave it to an admin. */
export async function expectWayBack(world) {
  const { owner, userId } = world;
  const holder = await world.whoHasTheFactor();
  const email = await world.address();
  const hasFactor = !holder || holder.isOwner;
  if (owner.inboxes.includes(email) && hasFactor) return;
  if (world.wasTakenByOldInbox) {
    const wasWithOldInbox = world.notes.wasWithOldInbox;
    world.notes.wasWithOldInbox = true;
    if (!wasWithOldInbox)
      expect(holder?.isOwner, "one has the email and another the factor").not.toBe(true);
    return;
  }
  for (const token of await owner.links("undo")) {
    const page = await world.app.client().api.account.undoPreview.query({ token });
    if (page && hasFactor) return;
    const removals = await query(
      `select 1 from undo_links join undo_log using (user_id)
        where token_hash = ? and id >= reach and action = 'two-factor.enabled'`,
      sha256(token),
    );
    if (page && !page.needsSecondFactor && removals.length > 0) return;
  }
  expect.unreachable(`The owner of ${userId} has no way back.`);
}

/** Runs an impersonator's move, which may change nothing that says who gets in. */
export async function expectNoAccessChanged(world, act) {
  const SHARED = [
    "memberships",
    "invitations",
    "two_factor_orgs",
    "sso_connections",
    "scim_tokens",
  ];
  const THEIRS = [
    "identities",
    "api_keys",
    "passkeys",
    "oauth_links",
    "sso_links",
    "totp_secrets",
    "recovery_codes",
  ];
  const isTheirs = (row) => [row.id, row.user_id].includes(world.userId);
  async function read() {
    const tables = await dumpD1();
    return [
      SHARED.map((name) => tables[name]),
      THEIRS.map((name) => tables[name]?.filter(isTheirs)),
    ];
  }
  const before = await read();
  await act();
  expect(await read(), "what an impersonator changed").toEqual(before);
}

/** `intruder` tries all that they ever held, and none of it may touch the account. */
export async function expectOut(world, intruder) {
  const { owner, userId } = world;
  const lax = { max: 1000 };
  const throttle = {
    loginPerAddress: lax,
    loginPerAddressAndClient: lax,
    secondFactorPerAccount: lax,
  };
  const app = new TestApp({ vars: world.app.env, config: { throttle } });
  Object.defineProperty(app, "now", { get: () => world.app.now });
  const account = () => query("select * from identities where id = ?", userId);
  const activity = async () =>
    (await owner.api.audit.list.query({ limit: 100 })).items.find(
      (it) => it.action !== "login.failed",
    );
  const before = [await account(), await activity()];

  for (const leftover of intruder.leftovers) await attempt(leftover(app));
  for (const { api } of intruder.clients)
    expect((await attempt(api.auth.session.query()))?.user.id, "a session").not.toBe(userId);
  for (const way of intruder.ways) {
    const call = way(app.client());
    const answer = (await attempt(call)) ?? (await call.catch((error) => error.data));
    expect(answer.user?.id, "a login method").not.toBe(userId);
    if (answer.challenge) {
      const open = await query(
        "select security_stamp from two_factor_challenges where user_id = ? and token_hash = ?",
        userId,
        sha256(answer.challenge),
      );
      expect(open, "a first factor").not.toContainEqual({
        security_stamp: before[0][0].security_stamp,
      });
    }
  }
  const program = app.bearer(owner.client.cookies.get("cruz_session"));
  for (const code of intruder.codes)
    expect(
      await outcome(program.api.auth.reauthenticate.mutate({ code: code() })),
      "a code",
    ).not.toBe("OK");
  const newPassword = "Stranger1";
  const { auth, account: settings } = app.client().api;
  for (const [path, use] of [
    ["undo", settings.undo],
    ["change-email", settings.confirmEmailChange],
    ["reset-password", auth.resetPassword],
  ]) {
    for (const token of await intruder.links(path))
      await attempt(use.mutate({ token, newPassword }));
  }
  expect(await owner.client.isSignedIn(), "the owner's session").toBe(true);
  expect([await account(), await activity()]).toEqual(before);
}
