import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

const inviteCode = "open-sesame";
test.use({ vars: { REGISTRATION_INVITE_CODE: inviteCode } });

test("an invited newcomer who uses a magic link is asked for the invite code, and joins", async ({
  visitor,
  newVisitor,
}) => {
  const ann = await newVisitor();
  await ann.call("auth.register", { email: ann.email, password: PASSWORD, inviteCode });
  await ann.call("auth.verifyEmail", { token: (await ann.link("verify-email")).split("/").at(-1) });
  const { id: orgId } = await ann.call("org.create", { name: "Acme" });
  await ann.call("invitation.create", { orgId, email: visitor.email, role: "MEMBER" });

  await visitor.open(await visitor.link("invitations"));
  await visitor.follow("Log in");
  await visitor.follow(/^Email me/);
  await visitor.submit({ Email: visitor.email }, "Send login link");
  await visitor.open(await visitor.link("magic-link"));
  await visitor.press("Log in");
  await visitor.submit({ "Invite code": inviteCode }, "Log in");
  await visitor.press("Accept");
  await visitor.sees("You have joined.");
});
