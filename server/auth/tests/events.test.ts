import { expect, test } from "vitest";
import { on } from "#server/platform/events.ts";
import { TestApp } from "#test/app.ts";
import * as events from "../events.ts";

test("each auth event reaches its listeners before the response", async () => {
  const heard = [];
  const extensions = Object.values(events).map((Class) =>
    on(Class, (event) => heard.push(event), "spy"),
  );
  const app = new TestApp({ extensions });
  const { id: userId, email } = await app.signUp({ name: "Ann", isVerified: true });
  const phone = await app.logIn(email);
  const { id: sessionId } = (await phone.api.session.list.query()).find((it) => it.isCurrent);
  await phone.api.auth.logout.mutate();
  await phone.api.auth.resetPassword.mutate({
    token: await app.resetLink(email),
    newPassword: "NewSecret2",
  });

  expect(heard).toStrictEqual([
    new events.IdentityCreatedEvent({ identityId: userId, email, initialName: "Ann" }),
    new events.EmailVerifiedEvent({ userId, email }),
    new events.UserLoggedInEvent({ userId, sessionId, method: "password" }),
    new events.UserLoggedOutEvent({ userId, sessionId }),
    new events.PasswordResetRequestedEvent({ userId, email }),
    new events.PasswordResetCompletedEvent({ userId, email }),
  ]);
});
