import { asNewUser, type Scenario, type Scenarios } from "#test/scenario.ts";

function followLink(getAddress): Scenario {
  return async (app) => {
    const email = await getAddress(app);
    await app.client().api.magicLink.request.mutate({ email });
    const token = await app.linkToken(email, "magic-link");
    return () => app.client().api.magicLink.verify.mutate({ token });
  };
}

export const scenarios: Scenarios = {
  "magicLink.request": asNewUser((api, { email }) => api.magicLink.request.mutate({ email })),
  "magicLink.verify, for a new account": followLink(() => "maggie@example.com"),
  "magicLink.verify, for an unverified one": followLink(async (app) => (await app.signUp()).email),
};
