import { anyone } from "#test/access.ts";

export const access = {
  "magicLink.request": anyone({ email: "maggie@example.com" }),
  "magicLink.verify": anyone({ token: "unknown" }, "INVALID_TOKEN"),
};
