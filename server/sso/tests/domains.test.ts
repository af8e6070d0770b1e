import { expect, test } from "vitest";
import { DAY, TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { count, query } from "#test/storage.ts";
import { Company, setDns, start } from "./company.ts";

const subjects = async (app, { email }) =>
  (await app.mail(email)).filter((it) => it.subject.includes("attention"));

async function passDays(app, days) {
  for (let day = 0; day < days; day++) {
    app.advance(DAY);
    await app.sweep();
  }
}

test("a domain is verified only by its own record, in whatever form the resolver writes it", async () => {
  const acme = await new Company(new TestApp()).found();
  const { domain } = acme;
  const record = await acme.set("addDomain", { domain: ` @${domain.toUpperCase()}. ` });
  expect(await acme.set("addDomain", { domain })).toEqual(record);
  const verify = async (answer) => {
    await setDns(record.recordName, { answer });
    return outcome(acme.set("verifyDomain", { domain }));
  };
  const txt = (data) => ({
    Status: 0,
    Answer: [
      { type: 5, data: record.recordValue },
      { type: 16, data },
    ],
  });

  expect(await verify({ Status: 3 })).toBe("DOMAIN_NOT_VERIFIED");
  expect(await verify(txt(`"${record.recordValue}0"`))).toBe("DOMAIN_NOT_VERIFIED");
  expect(await verify({ Status: 2 })).toBe("SSO_UNAVAILABLE");
  expect(await verify(txt(`"${record.recordValue.replace("=", '=" "')}"`))).toBe("OK");
  for (const typed of ["localhost", "https://a.example/x", "a@b.example", "*.a.example", ""])
    expect(await outcome(acme.set("addDomain", { domain: typed })), typed).toBe("INVALID_INPUT");
});

test("one organisation holds a domain, a pending claim blocks nobody, and claiming changes no account", async () => {
  const app = new TestApp();
  const [acme, rival] = [await new Company(app).found(), await new Company(app).found()];
  await app.signUp({ email: acme.at("ann") });
  const before = await query("select * from identities");
  await rival.set("addDomain", { domain: acme.domain });
  await acme.verify();
  expect(await outcome(rival.set("verifyDomain", { domain: acme.domain }))).toBe(
    "DOMAIN_NOT_VERIFIED",
  );
  expect(await outcome(rival.verify(acme.domain))).toBe("DOMAIN_TAKEN");
  expect([await query("select * from identities"), await count("memberships")]).toEqual([
    before,
    2,
  ]);
  await acme.set("removeDomain", { domain: acme.domain });
  await rival.verify(acme.domain);
});

test("the match is exact", async () => {
  const { app, acme } = await start();
  for (const email of [
    `ann@eu.${acme.domain}`,
    `ann@x${acme.domain}`,
    `ann@${acme.domain}.example`,
  ]) {
    expect((await refusal(acme.logIn(email))).problem).toBe("domain");
    expect(await outcome(app.client().api.sso.find.query({ email }))).toBe("NOT_FOUND");
  }
  expect(await app.client().api.sso.find.query({ email: acme.at("ANN") })).toEqual({
    orgId: acme.orgId,
  });
});

test("it expires after 7 days of no record, never on a DNS failure, and its people become no guests", async () => {
  const { app, acme, owner } = await start({ isRequired: true });
  const bob = await acme.invite(acme.at("bob"));
  const logIn = () => outcome(acme.logIn(acme.at("ann")));
  for (const [answer, days] of [
    [{ Status: 2 }, 9],
    [{ Status: 3 }, 5],
    [undefined, 1],
    [{ Status: 0 }, 7],
  ]) {
    await setDns(acme.recordName, { answer });
    await passDays(app, days);
    expect(await logIn()).toBe("OK");
  }
  expect((await subjects(app, owner))[0].text).toContain("is missing");

  await passDays(app, 1);
  expect([await logIn(), await acme.entry(bob)]).toEqual(["SSO_FAILED", "SSO_REQUIRED"]);
  expect((await subjects(app, owner))[0].text).toContain("no longer verified");
});
