import { expect, test } from "vitest";
import { resetPassword } from "#server/account/tests/changes.ts";
import { TestApp } from "#test/app.ts";
import { connect, vars } from "./browser.ts";

test("the email after a reset names the provider that ended", async () => {
  const app = new TestApp({ vars });
  const ann = await app.signUp({ isVerified: true });
  await connect(ann, "github", { email: ann.email });
  await resetPassword(app, ann.email);
  expect((await app.mail(ann.email))[0].text).toMatch(
    /These were removed:\n- Provider connected \(GitHub\), \d+ \w+ \d{4}\n/,
  );
});
