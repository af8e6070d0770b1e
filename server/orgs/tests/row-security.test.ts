import { eq } from "drizzle-orm";
import { expect, test } from "vitest";
import { z } from "zod";
import { changeBy } from "#server/auth/actor.ts";
import { protectedProcedure } from "#server/auth/guards.ts";
import { userNameOf } from "#server/profile/schema.ts";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import { orgProcedure } from "../guards.ts";
import { memberships } from "../schema.ts";
import { createTeam } from "./team.ts";

const routers = {
  demote: orgProcedure("org:read")
    .input(z.object({ userId: z.string() }))
    .mutation(({ ctx, input }) => {
      const isTheirs = eq(memberships.userId, input.userId);
      const demote = ctx.db.update(memberships).set({ role: "VIEWER" }).where(isTheirs);
      return changeBy(ctx.container, ctx).add(demote).commit();
    }),
  names: orgProcedure("org:read").query(({ ctx }) =>
    ctx.db.select({ name: userNameOf(memberships.userId) }).from(memberships),
  ),
  everyone: protectedProcedure.query(({ ctx }) => ctx.db.select().from(memberships)),
};

test("an update by id alone stays in the caller's organisation", async () => {
  const app = new TestApp({ routers });
  const [ours, theirs] = [await createTeam(app), await createTeam(app)];
  const [colleague, rival] = [await ours.add("ADMIN"), await theirs.add("ADMIN")];
  for (const { id: userId } of [colleague, rival])
    await ours.owner.api.demote.mutate({ orgId: ours.orgId, userId });
  expect(await query("select user_id from memberships where role = 'VIEWER'")).toEqual([
    { user_id: colleague.id },
  ]);
});

test("outside an orgProcedure, an organisation's table fails", async () => {
  const { owner } = await createTeam(new TestApp({ routers }));
  expect(await outcome(owner.api.everyone.query())).toBe("INTERNAL");
});

test("userNameOf gives a colleague's name, and only for the organisation's rows", async () => {
  const app = new TestApp({ routers });
  const [{ owner, orgId, add }, rivals] = [await createTeam(app), await createTeam(app)];
  await (await add("MEMBER")).api.profile.update.mutate({ name: "Bea" });
  await rivals.owner.api.profile.update.mutate({ name: "Rex" });
  await owner.api.profile.update.mutate({ name: "\u200b" });
  const names = (await owner.api.names.query({ orgId })).map((it) => it.name);
  expect(names.toSorted()).toEqual(["Bea", null]);
});
