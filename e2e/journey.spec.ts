import { test } from "./fixtures.ts";
import { walkTheJourney } from "./journey.ts";

test("register, verify, log in, reset and revoke", async ({ visitor, newVisitor }) => {
  await visitor.open("/auth/login");
  await visitor.follow("Create an account");
  await walkTheJourney(visitor, await newVisitor());
});
