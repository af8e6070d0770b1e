import { expect, test } from "vitest";
import { programOf } from "../../api-keys/tests/key.ts";
import { startDirectory } from "./vendor.ts";

test("a leaver's keys for the organisation end, and coming back does not revive them", async () => {
  const { app, acme, orgId, vendor } = await startDirectory();
  const id = await vendor.add(acme.at("ann"));
  const ann = await acme.logIn(acme.at("ann"));
  const [bound, unbound] = [
    await programOf(app, ann, { orgId, scopes: ["org:read"] }),
    await programOf(app, ann, { scopes: ["org:read"] }),
  ];
  await vendor.setActive(id, false);
  expect([await acme.entry(bound), await acme.entry(unbound)]).toEqual([
    "NOT_SIGNED_IN",
    "NOT_FOUND",
  ]);
  app.advance(1);
  await vendor.setActive(id, true);
  await acme.logIn(ann.email);
  expect(await acme.entry(bound)).toBe("NOT_SIGNED_IN");
});
