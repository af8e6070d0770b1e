import { TOTP } from "otpauth";

export const codeFor = (app, secret) => new TOTP({ secret }).generate({ timestamp: app.now });

/** Turns two-factor on. `nextCode` waits for the authenticator app's next code. */
export async function enrol(app, { api }) {
  const { secret } = await api.twoFactor.begin.mutate();
  const { recoveryCodes } = await api.twoFactor.confirm.mutate({ code: codeFor(app, secret) });
  function nextCode() {
    app.advance(30);
    return codeFor(app, secret);
  }
  return { secret, recoveryCodes, nextCode };
}
