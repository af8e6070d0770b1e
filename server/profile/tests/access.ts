import { signedIn } from "#test/access.ts";
import { png } from "#test/images.ts";

export const access = {
  "profile.get": signedIn(),
  "profile.update": signedIn({ name: "Ann" }),
  "profile.setPicture": signedIn({ picture: png().toString("base64") }),
};
