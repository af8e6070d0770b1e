import { TOTP } from "otpauth";
import { addAuthenticator } from "./authenticator.ts";
import { test } from "./fixtures.ts";

test("a passkey finishes an undo that asks for the second factor @js", async ({ user }) => {
  await addAuthenticator(user.page);
  await user.open("/settings/passkeys");
  await user.submit({ Name: "Laptop" }, "Add passkey");
  await user.sees("Your passkey is added.");
  const { secret } = await user.call("twoFactor.begin");
  await user.call("twoFactor.confirm", { code: new TOTP({ secret }).generate() });
  await user.moveTo(`thief-${user.email}`);

  await user.open(await user.link("undo"));
  // Or the login page would use the passkey by itself.
  await user.page.evaluate(
    () => (PublicKeyCredential.isConditionalMediationAvailable = async () => false),
  );
  await user.submit({ "New password": "Recovered1" }, "Use a passkey");
  await user.sees("Your account is recovered.");
});
