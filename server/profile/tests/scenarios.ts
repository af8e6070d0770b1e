import { png } from "#test/images.ts";
import { asNewUser, type Scenarios } from "#test/scenario.ts";

const picture = png().toString("base64");

export const scenarios: Scenarios = {
  "profile.get": asNewUser((api) => api.profile.get.query()),
  "profile.update": asNewUser((api) => api.profile.update.mutate({ name: "Annie" })),
  "profile.setPicture": asNewUser((api) => api.profile.setPicture.mutate({ picture })),
  async "profile.update, to remove a picture"(app) {
    const { api } = await app.signUp();
    await api.profile.setPicture.mutate({ picture });
    return () => api.profile.update.mutate({ avatarUrl: null });
  },
};
