import { refusal } from "#test/client.ts";
import { asNewUser, type Scenario, type Scenarios } from "#test/scenario.ts";
import { query } from "#test/storage.ts";
import { codeFor, enrol } from "./phone.ts";

function whileOn(call): Scenario {
  return async (app) => {
    const ann = await app.signUp({ isVerified: true });
    const phone = await enrol(app, ann);
    const { challenge } = await refusal(app.logIn(ann.email));
    // The harness lets minutes pass between its tries.
    await query("update two_factor_challenges set expires_at = expires_at + 3600000");
    return () => call(ann.api.twoFactor, challenge, phone);
  };
}

export const scenarios: Scenarios = {
  "twoFactor.status": whileOn((api) => api.status.query()),
  "twoFactor.begin": asNewUser((api) => api.twoFactor.begin.mutate(), { isVerified: true }),
  async "twoFactor.confirm"(app) {
    const { api } = await app.signUp({ isVerified: true });
    const { secret } = await api.twoFactor.begin.mutate();
    return () => api.twoFactor.confirm.mutate({ code: codeFor(app, secret) });
  },
  "twoFactor.regenerateRecoveryCodes": whileOn((api) => api.regenerateRecoveryCodes.mutate()),
  "twoFactor.disable": whileOn((api) => api.disable.mutate()),
  "twoFactor.verify": whileOn((api, challenge, phone) =>
    api.verify.mutate({ challenge, code: phone.nextCode() }),
  ),
  "twoFactor.verify, with a recovery code": whileOn((api, challenge, phone) =>
    api.verify.mutate({ challenge, code: phone.recoveryCodes[0] }),
  ),
};
