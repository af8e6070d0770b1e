import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";

test.use({ vars: { REGISTRATION_INVITE_CODE: "open-sesame" } });

test("sign up with a code, past the invite gate, and end at the link", async ({
  visitor,
  server,
}) => {
  await visitor.open("/settings/sessions");
  await visitor.follow(/^Email me/);
  await visitor.submit({ Email: visitor.email }, /^Send a code/);
  await visitor.isOn("Enter your code");
  await expect(visitor.field("Code")).toHaveAttribute("autocomplete", "one-time-code");
  // A phone would show a keypad without letters.
  await expect(visitor.field("Code")).not.toHaveAttribute("inputmode");
  await visitor.submit({ Code: "12" }, "Log in");
  await visitor.sees("That code is wrong.");
  await visitor.checkPage();
  const mail = () => server.query("select text from mailbox where recipient = ?", visitor.email);
  await expect.poll(mail).toHaveLength(1);
  const [code] = /^[A-Z\d]{10}$/m.exec((await mail())[0].text);
  await visitor.submit({ Code: code.toLowerCase().replace(/.{5}/, "$&-") }, "Log in");
  await visitor.submit({ "Invite code": "open-sesame" }, "Log in");
  await visitor.isOn("Sessions");
});
