import { connect, signInWith, vars } from "./browser.ts";

export const ways = ["oidc", "github"].map((provider) => {
  const enter = (_app, client, email, inviteCode?) =>
    signInWith(client, provider, { email }, inviteCode);
  const add = (user) => connect(user, provider, { email: user.email });
  return { name: provider, vars, provesAddress: true, add, enter, signUp: enter };
});
