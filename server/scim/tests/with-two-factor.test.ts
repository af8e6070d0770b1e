import { expect, test } from "vitest";
import { outcome, refusal } from "#test/client.ts";
import { enrol } from "../../two-factor/tests/phone.ts";
import { startDirectory } from "./vendor.ts";

test("a login that waits for its second factor fails once the person is deactivated", async () => {
  const { app, acme, vendor } = await startDirectory();
  const id = await vendor.add(acme.at("ann"));
  const { nextCode } = await enrol(app, await acme.logIn(acme.at("ann")));
  const { challenge } = await refusal(acme.logIn(acme.at("ann")));
  await vendor.setActive(id, false);
  expect(
    await outcome(app.client().api.twoFactor.verify.mutate({ challenge, code: nextCode() })),
  ).toBe("INVALID_TOKEN");
});

test("it also fails once the organisation is deleted", async () => {
  const { app, acme, owner, orgId, vendor } = await startDirectory();
  await vendor.add(acme.at("ann"));
  const { nextCode } = await enrol(app, await acme.logIn(acme.at("ann")));
  const { challenge } = await refusal(acme.logIn(acme.at("ann")));
  await owner.api.org.delete.mutate({ orgId });
  expect(
    await outcome(app.client().api.twoFactor.verify.mutate({ challenge, code: nextCode() })),
  ).toBe("INVALID_TOKEN");
});
