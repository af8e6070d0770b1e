import type { Scenario, Scenarios } from "#test/scenario.ts";
import { Assistant, start } from "./assistant.ts";

/** Fails as a procedure does, and with another reason if the app was told to drop its tokens. */
async function asCall(answer) {
  const { status, error, result } = await answer;
  const inTool = result?.isError && JSON.parse(result.content[0].text).reason;
  if (status < 300 && !inTool) return;
  const reason = inTool || (status === 503 ? "UNAVAILABLE" : error);
  throw Object.assign(new Error(reason), { data: { reason } });
}

function connected(prepare): Scenario {
  return async (app) => {
    const { ann, assistant } = await start(app);
    const [{ id }] = await ann.api.connectedApp.list.query();
    return prepare({ app, ann, assistant, id, api: ann.api.connectedApp });
  };
}

export const scenarios: Scenarios = {
  "connectedApp.preview": connected(
    ({ api, assistant }) =>
      () =>
        api.preview.query({ query: assistant.query() }),
  ),
  "connectedApp.list": connected(
    ({ api }) =>
      () =>
        api.list.query(),
  ),
  "connectedApp.allow": connected(
    ({ ann, assistant }) =>
      () =>
        assistant.authorize(ann),
  ),
  "connectedApp.allow, registering before it": async (app) => () =>
    asCall(new Assistant(app).register()),
  "connectedApp.allow, then using the code": connected(async ({ ann, assistant }) => {
    const code = await assistant.authorize(ann);
    return () => asCall(assistant.redeem(code));
  }),
  "connectedApp.allow, then a refresh": connected(
    ({ assistant }) =>
      () =>
        asCall(assistant.refresh()),
  ),
  "connectedApp.revoke": connected(
    ({ api, id }) =>
      () =>
        api.revoke.mutate({ id }),
  ),
  "connectedApp.revoke, by the app": connected(
    ({ assistant }) =>
      () =>
        asCall(assistant.form("/oauth/revoke", { token: assistant.tokens.access_token })),
  ),
  "profile.update, as a tool": connected(async ({ assistant }) => {
    // So that a later call need not note the time of use.
    await assistant.call("profile_get");
    return () =>
      asCall(assistant.ask("tools/call", { name: "profile_update", arguments: { name: "Bot" } }));
  }),
};
