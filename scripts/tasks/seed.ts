import { eq } from "drizzle-orm";
import { Accounts } from "#server/auth/accounts.ts";
import { hashPassword } from "#server/auth/passwords.ts";
import { identities } from "#server/auth/schema.ts";
import { signUpPolicy } from "#server/auth/sign-up-policy.ts";
import { Change } from "#server/platform/change.ts";
import type { Container } from "#server/platform/container.ts";

interface Seed {
  password: string;
  users: { email: string; name: string }[];
}

/** Gives the lines that `db:seed` prints. */
export default async function seed(
  container: Container,
  { password, users }: Seed,
): Promise<string[]> {
  // The app's sign-up rules are for real people.
  const { app } = container.runtime;
  app.extensions = app.extensions.filter((it) => it.point !== signUpPolicy);
  const inviteCode = container.settings.REGISTRATION_INVITE_CODE;
  const accounts = container.get(Accounts);
  const lines = [];
  for (const user of users) {
    if (await accounts.find(eq(identities.email, user.email))) {
      lines.push(`${user.email} exists already`);
      continue;
    }
    const change = new Change(container);
    const applicant = { ...user, isEmailProven: true, inviteCode };
    await accounts.create(change, applicant, () => hashPassword(container, password));
    await change.commit();
    lines.push(`${user.email}  ${password}`);
  }
  return lines;
}
