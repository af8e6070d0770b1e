// Plain JavaScript, as is scripts/upgrade/, because it runs before anything is installed.
import { readArguments } from "./lib/package-manager.js";
import { upgrade } from "./upgrade/command.js";

await upgrade(readArguments()).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
