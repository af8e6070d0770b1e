import { z } from "zod";
import { signUpPolicy } from "#server/auth/sign-up-policy.ts";
import { refusal } from "#test/client.ts";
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
  async "oauth.finishSignUp"(app) {
    Object.assign(app.env, vars, { SIGN_UP_EXEMPT_DOMAINS: "" });
    app.replace(signUpPolicy.add({ fields: { team: { label: "Team", schema: z.string() } } }));
    const client = app.client();
    await refusal(signInWith(client, "github", { email: "pending@example.com" }));
    return () =>
      client.api.oauth.finishSignUp.mutate({ provider: "github", fields: { team: "A" } });
  },
  "oauth.confirmAddress": withProviders(async (app) => {
    const [client, email] = [app.client(), "claimed@example.com"];
    await refusal(signInWith(client, "oidc", { email, unverified: "yes" }));
    const token = await app.linkToken(email, "finish");
    return () => client.api.oauth.confirmAddress.mutate({ provider: "oidc", token });
  }),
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
  "oauth.complete, for an unverified one": withProviders(async (app) => {
    const { email } = await app.signUp();
    return () => signInWith(app.client(), provider, { email });
  }),
  "oauth.complete, to connect": asVerifiedUser((api, { email }) =>
    connect({ api }, provider, { email }),
  ),
  "oauth.unlink": withProviders(async (app) => {
    const ann = await app.signUp({ isVerified: true });
    await connect(ann, provider, { email: ann.email });
    return () => ann.api.oauth.unlink.mutate({ provider });
  }),
};
