import { ne } from "drizzle-orm";
import { z } from "zod";
import { changeBy } from "../auth/actor.ts";
import { avatarUrlField, nameField } from "../auth/fields.ts";
import { protectedProcedure } from "../auth/guards.ts";
import { router } from "../platform/trpc.ts";
import { setPicture } from "./pictures.ts";
import { profilePictures, profiles } from "./schema.ts";

const changes = z.object({
  name: nameField.optional(),
  avatarUrl: avatarUrlField.optional(),
});

const columns = { name: profiles.name, avatarUrl: profiles.avatarUrl };
// The row is missing for as long as its listener is waiting for a retry.
const blank = { name: null, avatarUrl: null };

export const profileRouter = router({
  get: protectedProcedure
    .meta({ scope: "profile:read", tool: { description: "Get the user's name and picture." } })
    .query(async ({ ctx }) => (await ctx.db.select(columns).from(profiles).get()) ?? blank),

  update: protectedProcedure
    .meta({ scope: "profile:write", tool: { description: "Change the user's name or picture." } })
    .input(changes)
    .mutation(async ({ ctx, input }) => {
      // Never empty, which an update must not be.
      const values = { ...input, userId: ctx.userId };
      const change = changeBy(ctx.container, ctx);
      const saved = change.read(
        ctx.db
          .insert(profiles)
          .values(values)
          .onConflictDoUpdate({ target: profiles.userId, set: values })
          .returning(columns),
      );
      if (input.avatarUrl !== undefined) {
        const isReplaced = ne(profilePictures.url, input.avatarUrl ?? "");
        change.add(ctx.db.delete(profilePictures).where(isReplaced));
      }
      await change.commit();
      return saved()[0] ?? blank;
    }),

  setPicture,
});
