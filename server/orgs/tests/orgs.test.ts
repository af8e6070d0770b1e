import { expect, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";

test("the creator owns an organisation, and can switch to it and back", async () => {
  const app = new TestApp();
  const [ann, bob] = [await app.signUp(), await app.signUp()];
  const zenith = await ann.api.org.create.mutate({ name: "Zenith" });
  const acme = await ann.api.org.create.mutate({ name: "acme Ltd." });
  expect(acme).toEqual({ id: expect.any(String), name: "acme Ltd.", slug: "acme-ltd" });

  await ann.api.org.switch.mutate({ orgId: zenith.id });
  const { session, organizations } = await ann.api.auth.session.query();
  expect(session.currentOrgId).toBe(zenith.id);
  expect(organizations).toEqual([
    { ...acme, avatarUrl: null, role: "OWNER", isCurrent: false },
    { ...zenith, avatarUrl: null, role: "OWNER", isCurrent: true },
  ]);
  await ann.api.org.switch.mutate({ orgId: null });
  expect((await ann.api.auth.session.query()).session.currentOrgId).toBeNull();

  expect(await outcome(bob.api.org.switch.mutate({ orgId: acme.id }))).toBe("NOT_FOUND");
  expect((await bob.api.auth.session.query()).organizations).toEqual([]);
});

test.each([
  ["Café Zürich", "cafe-zurich"],
  ["東京 チーム", "東京-チーム"],
  ["हिन्दी टीम", "हिन्दी-टीम"],
  ["🚀", "org"],
  ["New", "new-org"],
])("%s gets the slug %s, and namesakes get others", async (name, slug) => {
  const ann = await new TestApp().signUp();
  const created = await Promise.all([1, 2, 3].map(() => ann.api.org.create.mutate({ name })));
  const slugs = new Set(created.map((org) => org.slug));
  expect(slugs).toContain(slug);
  expect(slugs.size).toBe(3);
});
