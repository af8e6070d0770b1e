import { m } from "#messages/passkeys/en.ts";
import { loginMethod } from "../auth/login-methods.ts";
import { exporters } from "../auth/user-data.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { provePasskey } from "./ceremonies.ts";
import { listPasskeys } from "./keyring.ts";
import { passkeyRouter } from "./router.ts";
import { passkeys, spentChallenges } from "./schema.ts";
import { sessionHasPasskey } from "./session-data.ts";

const extensions: Extension[] = [
  sweepExpired(spentChallenges.expiresAt),
  exporters.add(["passkeys", ({ id }, container) => listPasskeys(container, id)]),
  loginMethod({
    action: "passkey.added",
    table: passkeys,
    label: ({ name }) => m.passkeyNamed({ name }),
    isBothFactors: true,
    isOn: (config) => config.passkeys.enabled,
    prove: (change, userId, assertion, container) =>
      provePasskey(container, change, userId, assertion),
  }),
];

export const passkeysFeature = defineFeature((config) => ({
  routers: whenEnabled(config.passkeys, { passkey: passkeyRouter }),
  extensions,
  sessionData: { user: { hasPasskey: sessionHasPasskey } },
}));
