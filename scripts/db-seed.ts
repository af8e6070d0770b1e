import { eq } from "drizzle-orm";
import { Accounts } from "#server/auth/accounts.ts";
import { Passwords } from "#server/auth/passwords.ts";
import { identities } from "#server/auth/schema.ts";
import { Change } from "#server/platform/change.ts";
import { main } from "./lib/cli.ts";
import { withLocalApp } from "./lib/local.ts";

const PASSWORD = "SecurePass1";
const USERS = [
  { email: "ann@example.com", name: "Ann Demo" },
  { email: "bob@example.com", name: "Bob Demo" },
];

await main(async () => {
  if (process.argv.length > 2)
    throw new Error("db:seed takes no flags, and only ever fills the local database.");
  await withLocalApp(async (container) => {
    const accounts = container.get(Accounts);
    for (const user of USERS) {
      if (await accounts.find(eq(identities.email, user.email))) {
        console.log(`${user.email} exists already`);
        continue;
      }
      const change = new Change(container);
      const applicant = {
        ...user,
        isEmailProven: true,
        inviteCode: container.settings.REGISTRATION_INVITE_CODE,
      };
      await accounts.create(change, applicant, () => container.get(Passwords).hash(PASSWORD));
      await change.commit();
      console.log(`${user.email}  ${PASSWORD}`);
    }
  });
});
