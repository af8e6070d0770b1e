import { readArguments } from "./lib/package-manager.js";
import { readProjectName, renameProject } from "./lib/rename-project.js";
import { findCloneOrigin } from "./upgrade/origin.js";

try {
  const typed = readArguments().join(" ");
  if (!typed) throw new Error("Give the new name: npm run rename -- my-app");
  const name = readProjectName(typed);
  renameProject(".", name, findCloneOrigin("."), () => true);
  console.log(`The project is now ${name.id}, shown as "${name.title}".`);
  console.log(
    "If it was deployed under another name, its users stay in the database of that name.",
  );
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
