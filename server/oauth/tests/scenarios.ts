import { asNewUser, type Scenario, type Scenarios } from "#test/scenario.ts";
import { connect, signInWith, vars } from "./browser.ts";

const provider = "github";

function withProviders(arrange: Scenario): Scenario {
  return (app) => {
    Object.assign(app.env, vars);
    return arrange(app);
  };
}

const asVerifiedUser = (call) => withProviders(asNewUser(call, { isVerified: true }));

export const scenarios: Scenarios = {
  "oauth.providers": asVerifiedUser((api) => api.oauth.providers.query()),
  "oauth.list": asVerifiedUser((api) => api.oauth.list.query()),
  "oauth.start, which stores nothing": asVerifiedUser((api) =>
    api.oauth.start.mutate({ provider }),
  ),
  "oauth.startLink, which stores nothing": asVerifiedUser((api) =>
    api.oauth.startLink.mutate({ provider }),
  ),
  "oauth.complete, for a new account": withProviders(
    async (app) => () => signInWith(app.client(), provider, { email: "olive@example.com" }),
  ),
  "oauth.complete, for an unverified one": withProviders(
    asNewUser((api, { email }) => signInWith({ api }, provider, { email })),
  ),
  "oauth.complete, to connect": asVerifiedUser((api, { email }) =>
    connect({ api }, provider, { email }),
  ),
  "oauth.unlink": withProviders(async (app) => {
    const ann = await app.signUp({ isVerified: true });
    await connect(ann, provider, { email: ann.email });
    return () => ann.api.oauth.unlink.mutate({ provider });
  }),
};
