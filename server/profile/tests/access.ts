import { signedIn } from "#test/access.ts";

export const access = { "profile.get": signedIn(), "profile.update": signedIn({ name: "Ann" }) };
