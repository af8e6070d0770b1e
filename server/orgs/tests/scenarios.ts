import { asNewUser, type Scenarios } from "#test/scenario.ts";

export const scenarios: Scenarios = {
  "org.create": asNewUser((api) => api.org.create.mutate({ name: "Acme" })),
  async "org.switch"(app) {
    const ann = await app.signUp();
    const { id } = await ann.api.org.create.mutate({ name: "Acme" });
    return () => ann.api.org.switch.mutate({ orgId: id });
  },
};
