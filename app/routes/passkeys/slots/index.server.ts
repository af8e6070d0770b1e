import { readRememberMe } from "#app/lib/login/flow.server.ts";
import { readJson } from "#app/lib/read-form.server.ts";
import type { ServerSlots } from "#app/lib/slots.server.ts";

export default FEATURES.passkeys &&
  ({
    logIn: {
      passkey: (api, field) =>
        api.passkey.login({ response: readJson(field("passkeyToken")), ...readRememberMe(field) }),
    },
    securityData: async (api) => ({
      passkeyNames: (await api.passkey.list()).map((it) => it.name),
    }),
    proof: {
      name: "passkey",
      field: "reauthPasskey",
      isSetUp: async (api) => (await api.passkey.list()).length > 0,
      check: (api, json) => api.passkey.reauthenticate({ response: readJson(json) }),
    },
  } satisfies ServerSlots);
