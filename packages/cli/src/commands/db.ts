import { main } from "./lib/cli.ts";
import { refuseRemoteFlags } from "./lib/environment.ts";
import { runTask } from "./lib/run-task.ts";

const PASSWORD = "SecurePass1";
const USERS = [
  { email: "ann@example.com", name: "Ann Demo" },
  { email: "bob@example.com", name: "Bob Demo" },
];

await main(async () => {
  refuseRemoteFlags();
  if (process.argv.length > 2)
    throw new Error("db:seed takes no flags, and only ever fills the local database.");
  console.log((await runTask<string[]>("seed", { password: PASSWORD, users: USERS })).join("\n"));
});
