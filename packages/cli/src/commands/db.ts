import { refuseRemoteFlags } from "../lib/environment.ts";
import { migrateLocally } from "../lib/local.ts";
import { runTask } from "../lib/run-task.ts";

const PASSWORD = "SecurePass1";
const USERS = [
  { email: "ann@example.com", name: "Ann Demo" },
  { email: "bob@example.com", name: "Bob Demo" },
];

export async function migrateDatabase(): Promise<void> {
  // `npm run deploy` migrates the deployed database.
  refuseRemoteFlags();
  await migrateLocally();
  console.log("The local database is up to date.");
}

export async function seedDatabase(): Promise<void> {
  refuseRemoteFlags();
  console.log((await runTask<string[]>("seed", { password: PASSWORD, users: USERS })).join("\n"));
}
