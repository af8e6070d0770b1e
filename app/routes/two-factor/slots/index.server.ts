import type { ServerSlots } from "#app/lib/slots.server.ts";

export default FEATURES.twoFactor &&
  ({
    securityData: async (api) => ({
      recoveryCodesLeft: (await api.twoFactor.status()).recoveryCodesLeft,
    }),
    proof: {
      name: "code",
      field: "reauthCode",
      isSetUp: async (api) => (await api.twoFactor.status()).isOn,
      check: (api, code) => api.auth.reauthenticate({ code }),
    },
  } satisfies ServerSlots);
