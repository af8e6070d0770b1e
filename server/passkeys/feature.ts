import { m } from "#messages/passkeys/en.ts";
import { loginMethod } from "../auth/credentials.ts";
import { exporters } from "../auth/user-data.ts";
import type { Extension } from "../platform/extensions.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { provePasskey } from "./ceremonies.ts";
import { listPasskeys } from "./keyring.ts";
import { passkeys, spentChallenges } from "./schema.ts";

export const passkeysFeature: Extension[] = [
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
