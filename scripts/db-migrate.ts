import { parseArgs } from "node:util";
import { main } from "./lib/cli.ts";
import { migrateLocally } from "./lib/local.ts";

await main(async () => {
  // Refuses every flag: `npm run deploy` migrates the deployed database.
  parseArgs({});
  await migrateLocally();
  console.log("The local database is up to date.");
});
