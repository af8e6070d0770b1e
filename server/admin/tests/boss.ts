import { credentials } from "#server/auth/credentials.ts";
import { query } from "#test/storage.ts";

export async function signUpAdmin(app) {
  const boss = await app.signUp({ isVerified: true });
  await query("insert into admins values (?)", boss.id);
  return boss;
}

/** Gives every user something to clear, whichever features the project has. */
export function giveSecondFactors(app) {
  const list = async () => [{ ref: "fob", label: "Key fob", createdAt: new Date(0) }];
  app.replace(
    credentials.add({ action: "fob.added", kind: "secondFactors", list, remove: () => [] }),
  );
}
