import { parseArgs } from "node:util";
import { main } from "./lib/cli.ts";
import { migrateLocally } from "./lib/local.ts";

await main(() => {
  // Refuses every flag: `npm run deploy` migrates the deployed database.
  parseArgs({});
  migrateLocally();
  console.log("The local database is up to date.");
});
