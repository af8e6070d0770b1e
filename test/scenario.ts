import type { TestApp } from "./app.ts";
import type { TestClient } from "./client.ts";

/** Sets the stage for one procedure, and returns the call. */
export type Scenario = (app: TestApp) => Promise<() => Promise<unknown>>;

/** By procedure. A name may go on after a comma, for a second way through the same one. */
export type Scenarios = Record<string, Scenario>;

/** The scenario of a call that needs only a signed-in user. */
export function asNewUser(
  call: (api: TestClient["api"], user: TestClient) => Promise<unknown>,
  options = {},
): Scenario {
  return async (app) => {
    const user = await app.signUp(options);
    return () => call(user.api, user);
  };
}
