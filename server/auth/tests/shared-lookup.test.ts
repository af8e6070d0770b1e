// A request looks its caller up once. None of that may let a guard trust something out of date.
import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { publicProcedure } from "#server/platform/trpc.ts";
import { TestApp } from "#test/app.ts";
import { query } from "#test/storage.ts";
import { sessionProcedure } from "../guards.ts";
import { sessions } from "../schema.ts";

/** Calls a guard twice in one request, with `between` in between, and gives what the second call got. */
async function askTwice(between, type = "query") {
  const app = new TestApp({
    routers: {
      guarded: sessionProcedure.query(() => "OK"),
      nothing: publicProcedure.mutation(() => {}),
      twice: publicProcedure[type](async ({ ctx }) => {
        const api = app.router.createCaller(ctx);
        await api.guarded();
        await between({ app, api, db: ctx.container.db, userId: ann.id });
        return api.guarded().catch((error) => error.reason);
      }),
    },
  });
  const ann = await app.signUp();
  let answer;
  const { d1 } = await app.roundTrips(async () => (answer = await app.call(ann, "twice")));
  return { answer, d1 };
}

const revokeElsewhere = () => query("delete from sessions");

test("two guards in one request share a query", async () => {
  expect(await askTwice(() => {})).toEqual({ answer: "OK", d1: 1 });
});

test.each([
  [
    "a write of its own",
    ({ db, userId }) => db.delete(sessions).where(eq(sessions.userId, userId)),
  ],
  ["a mutation", ({ api }) => revokeElsewhere().then(() => api.nothing())],
  ["five seconds", ({ app }) => revokeElsewhere().then(() => app.advance(5))],
])("after %s, a guard asks D1 again", async (_, between) => {
  expect((await askTwice(between)).answer).toBe("NOT_SIGNED_IN");
});

test("nothing is shared with the next request", async () => {
  const ann = await new TestApp().signUp();
  await ann.api.session.list.query();
  await revokeElsewhere();
  expect(await ann.isSignedIn()).toBe(false);
});
