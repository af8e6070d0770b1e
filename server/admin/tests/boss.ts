import { credentials } from "#server/auth/credentials.ts";
import { query } from "#test/storage.ts";

export async function signUpAdmin(app) {
  const boss = await app.signUp({ isVerified: true });
  await query("insert into admins values (?)", boss.id);
  return boss;
}

/** Gives every user a second factor to clear, whichever features the project has. */
export const keyFob = credentials.add({
  action: "fob.added",
  kind: "secondFactors",
  list: async () => [{ ref: "fob", label: "Key fob", createdAt: new Date(0) }],
  remove: () => [],
});
