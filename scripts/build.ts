import { buildApp } from "./lib/build-app.ts";
import { main } from "./lib/cli.ts";

await main(buildApp);
