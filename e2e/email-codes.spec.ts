import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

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

for (const isLoggedIn of [true, false])
  test(`a code for an unverified account ${isLoggedIn ? "keeps the password of a logged-in user" : "warns anyone else first"}`, async ({
    visitor,
    server,
  }) => {
    const login = { email: visitor.email, password: PASSWORD };
    await visitor.call("auth.register", { ...login, inviteCode: "open-sesame" });
    if (!isLoggedIn) await visitor.call("auth.logout");
    await visitor.open("/auth/email-code");
    await visitor.submit({ Email: visitor.email }, "Send a code");
    await visitor.isOn("Enter your code");
    // Before the right code, it would tell anyone that the account exists.
    await expect(visitor.page.getByText("never verified")).toHaveCount(0);
    const findCode = async () => {
      const mail = await server.query("select text from mailbox where recipient = ?", login.email);
      return /^[A-Z\d]{10}$/m.exec(mail.map((it) => it.text).join("\n"))?.[0];
    };
    await expect.poll(findCode).toBeDefined();
    await visitor.submit({ Code: await findCode() }, "Log in");
    if (!isLoggedIn) {
      await visitor.sees("never verified");
      await visitor.checkPage();
      await visitor.press("Log in");
    }
    await visitor.isOnDashboard();
    const response = await visitor.page.request.post("/api/trpc/auth.login", { data: login });
    expect(response.ok()).toBe(isLoggedIn);
  });
