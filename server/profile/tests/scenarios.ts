import { asNewUser, type Scenarios } from "#test/scenario.ts";

export const scenarios: Scenarios = {
  "profile.get": asNewUser((api) => api.profile.get.query()),
  "profile.update": asNewUser((api) => api.profile.update.mutate({ name: "Annie" })),
};
