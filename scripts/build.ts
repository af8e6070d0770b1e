import { buildApp } from "./lib/build-app.ts";
import { main } from "./lib/cli.ts";

// The tests cover opt-in features too, so their build has those switched on.
if (process.argv.includes("--for-tests")) process.env.TEST_OPT_INS = "true";
await main(buildApp);
