import { expect, test } from "vitest";
import { MINUTE } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { signUpAdmin } from "../../admin/tests/boss.ts";
import { start } from "./company.ts";

const makeAdmin = ({ id }) => query("insert into admins values (?)", id);

test("a provider never opens a site admin's account, but an admin who is logged in can pass it", async () => {
  const { app, acme } = await start({ isRequired: true });
  const [linked, verified, unverified] = [
    await acme.invite(acme.at("a")),
    await acme.invite(acme.at("b")),
    await app.signUp({ email: acme.at("c") }),
  ];
  await acme.link(linked);
  for (const admin of [linked, verified, unverified]) {
    await makeAdmin(admin);
    expect((await refusal(acme.logIn(admin.email))).problem).toBe("admin");
    expect(await admin.isSignedIn()).toBe(true);
  }
  const browser = await app.logIn(linked.email);
  app.advance(11 * MINUTE);
  await acme.pass(browser, linked.email);
  expect(await acme.entry(browser)).toBe("OK");
  expect(await outcome(browser.api.account.changeEmail.mutate({ newEmail: "x@example.com" }))).toBe(
    "REAUTH_REQUIRED",
  );
});

test("an impersonator is shut out, even as a guest or an owner", async () => {
  const { app, acme, owner, orgId } = await start({ isRequired: true });
  for (const { id: userId } of [owner, await acme.invite("guest@example.com")]) {
    const admin = await signUpAdmin(app);
    await admin.api.admin.impersonate.mutate({ userId, reason: "Ticket" });
    expect(await outcome(admin.api.org.get.query({ orgId }))).toBe("FORBIDDEN");
    expect(await outcome(acme.set("get", {}, admin))).toBe("FORBIDDEN");
    expect(await outcome(acme.pass(admin, owner.email))).toBe("FORBIDDEN");
  }
});

test("nothing that a provider began or added opens the account of someone who becomes a site admin", async () => {
  const { app, acme, owner } = await start();
  const forged = await acme.logIn(acme.at("ann"));
  await forged.api.account.addPassword.mutate({ newPassword: "NewSecret2" });
  await makeAdmin(forged);
  expect(await forged.isSignedIn()).toBe(false);
  const { api } = await app.logIn(forged.email, "NewSecret2");
  const calls = [api.admin.countSignUps.query(), api.admin.unban.mutate({ userId: owner.id })];
  for (const refused of await Promise.all(calls.map(refusal)))
    expect(refused).toMatchObject({ needsOtherProof: true });
});
