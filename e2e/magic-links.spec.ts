import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("a link takes back a squatted address, and stands in for a password", async ({
  visitor,
  server,
}) => {
  await visitor.call("auth.register", { email: visitor.email, password: PASSWORD });
  await visitor.call("auth.logout");
  await visitor.open("/settings/security");
  await visitor.follow("Email me a link instead");
  await visitor.submit({ Email: visitor.email }, "Send login link");
  await visitor.checkPage();
  const link = await visitor.link("magic-link");
  await visitor.open(link);
  await visitor.checkPage();
  await visitor.press("Log in");
  await visitor.sees("Its old password and sessions were removed");
  await visitor.checkPage();
  await visitor.open(link);
  await visitor.isOn("This link no longer works");

  await server.query("update sessions set authenticated_at = 0");
  await visitor.open("/settings/security");
  await visitor.submit({ "New password": PASSWORD }, "Set password");
  await visitor.follow("Log in again");
  await visitor.follow("Email me a link instead");
  await server.query("delete from mailbox");
  await visitor.submit({ Email: visitor.email }, "Send login link");
  await visitor.open(await visitor.link("magic-link"));
  await visitor.press("Log in");
  await visitor.submit({ "New password": PASSWORD }, "Set password");
  await visitor.sees("Your password is set.");
});
