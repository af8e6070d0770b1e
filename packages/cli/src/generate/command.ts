import { utimesSync } from "node:fs";
import { run } from "../lib/cli.ts";
// `npm run generate`. Each generator works out every file before it writes one.
import { checkExtensions } from "../lib/declarations.ts";
import { migrateLocally } from "../lib/local.ts";
import { checkMigrations, checkMigrationsAreSafe } from "../lib/migration-check.ts";
import { requireNoClash } from "./clashes.ts";
import { readListener } from "./listener.ts";
import { addImport, addPermissions, addToList } from "./register.ts";
import { readResource, type Resource, type ResourceFlags } from "./resource.ts";
import { listenerFiles } from "./templates/listener.ts";
import { pageFiles } from "./templates/pages.ts";
import { serverFiles } from "./templates/server.ts";
import { testFiles } from "./templates/tests.ts";
import { type Files, writeAll } from "./write.ts";

function sayUnchanged(cause: Error): never {
  throw new Error(`${cause.message}\nNothing was changed.`, { cause });
}

function register({ many, isOrg }: Resource): Files {
  const [file, feature] = ["server/features.ts", `${many.camel}Feature`];
  const listed = addToList(file, "features", feature);
  const routes = `await import("./routes/${many.kebab}/routes.ts")`;
  const permissions = { [`${many.camel}:read`]: "VIEWER", [`${many.camel}:write`]: "MEMBER" };
  return {
    [file]: addImport(listed, file, feature, `./${many.kebab}/feature.ts`),
    "app/routes.ts": addToList("app/routes.ts", "features", routes),
    ...(isOrg && { "cruz.config.ts": addPermissions(permissions) }),
  };
}

async function writeResource(words: string[], flags: ResourceFlags): Promise<Resource> {
  const db = checkMigrationsAreSafe();
  const resource = readResource(words, flags, db);
  requireNoClash(resource, db);
  const edited = register(resource);
  // Otherwise the new migration would take in the owner's unfinished changes.
  checkMigrations();
  const created = { ...serverFiles(resource), ...pageFiles(resource), ...testFiles(resource) };
  await writeAll(created, edited, async () => {
    await checkExtensions();
    run("drizzle-kit", ["generate", "--name", resource.many.snake], { stdio: "pipe" });
    checkMigrations();
  });
  return resource;
}

export async function generateResource(words: string[], flags: ResourceFlags): Promise<void> {
  const { many, isOrg } = await writeResource(words, flags).catch(sayUnchanged);
  await migrateLocally().then(
    () => console.log("\nThe local database has the new table."),
    (error: Error) =>
      console.log(
        `\nThe local database is not migrated: ${error.message}\nFix that, and run \`npm run db:migrate\`.`,
      ),
  );
  // If `npm start` was restarting, it has missed the new routes.
  utimesSync("app/routes.ts", new Date(), new Date());
  const where = isOrg ? `an organisation's ${many.label} tab` : `/${many.kebab}`;
  console.log(`With \`npm start\` running, log in and open ${where}.`);
}

async function writeListener(name?: string, eventName?: string): Promise<void> {
  const listener = readListener(name, eventName);
  const {
    event,
    name: { camel, kebab },
  } = listener;
  const file = "server/listeners.ts";
  const listed = addToList(file, "listeners", `on(${event.name}, ${camel})`);
  const imports: [name: string, from: string][] = [
    ["on", "./platform/events.ts"],
    [event.name, `./${event.file}`],
    [camel, `./listeners/${kebab}.ts`],
  ];
  const text = imports.reduce((it, line) => addImport(it, file, ...line), listed);
  await writeAll(listenerFiles(listener), { [file]: text }, checkExtensions);
  console.log(`\n${camel} now runs after each ${event.name}.`);
}

export function generateListener(name?: string, eventName?: string): Promise<void> {
  return writeListener(name, eventName).catch(sayUnchanged);
}
