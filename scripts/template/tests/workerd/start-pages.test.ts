// The pages that an owner replaces. No test of a project reads them.
import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import built from "../../../../build/server/index.js";

const read = async (client, path) => (await client.fetch(path)).text();

test("the landing page leads a visitor to sign up, and a user to the dashboard", async () => {
  const app = new TestApp({ worker: built });
  expect(await read(app.client(), "/")).toContain('href="/auth/register"');
  expect(await read(await app.signUp(), "/")).toContain("Go to your dashboard");
});

test("the dashboard asks to verify the email, sends it again, and has the features' cards", async () => {
  const app = new TestApp({ worker: built });
  const [ann, bob] = [await app.signUp({ name: "Ann" }), await app.signUp({ isVerified: true })];
  const page = await read(ann, "/dashboard");
  for (const text of ["Logged in as Ann", "Verify your email address", 'href="/deleted-orgs"'])
    expect(page).toContain(text);
  expect(await read(bob, "/dashboard")).not.toContain("Verify your email address");
  await ann.post("/dashboard");
  expect(await app.mail(ann.email)).toHaveLength(2);
});

test("robots.txt closes private pages and emailed links, and leaves the landing page open", async () => {
  const lines = (await read(new TestApp({ worker: built }).client(), "/robots.txt")).split("\n");
  const closed = ["/auth/", "/api/", "/dashboard", "/settings", "/orgs/*", "/invitations/*"];
  expect(lines).toEqual(expect.arrayContaining(closed.map((it) => `Disallow: ${it}`)));
  expect(lines.filter((it) => /^Disallow: \/(\*|$)|^Allow: \/auth/.test(it))).toEqual([]);
});
