// Every command, with its flags and its help. Each loads its code only when it runs.
import {
  Command,
  type CommandUnknownOpts,
  InvalidArgumentError,
  Option,
} from "@commander-js/extra-typings";
import { importOptions } from "./import/flags.ts";
import { main } from "./lib/cli.ts";

function readPort(typed: string): number {
  const port = Number(typed);
  if (Number.isInteger(port) && port >= 1 && port <= 65_535) return port;
  throw new InvalidArgumentError("It needs a number from 1 to 65535.");
}

const port = () =>
  new Option("--port <number>", "the port to serve on").argParser(readPort).default(5173);
const remote = () => new Option("--remote", "use the deployed database").default(false);
const env = () => new Option("--env <name>", "an environment of wrangler.toml, such as staging");
const dryRun = () => new Option("--dry-run", "say what would happen, and change nothing");
const from = () =>
  new Option("--from <commit or tarball>", "the version that the project began from");

export const program = new Command("cruz")
  .description("The commands of a Cruz Starter project. Each has an npm script too.")
  .showHelpAfterError("Add --help to see what it takes.");

program
  .command("dev")
  .description("migrate the local database, and serve with hot reload")
  .addOption(port())
  .action(async (flags) => (await import("./commands/dev.ts")).dev(flags.port));

program
  .command("preview")
  .description("build, and serve the build on the local data")
  .addOption(port())
  .action(async (flags) => (await import("./commands/preview.ts")).servePreview(flags.port));

program
  .command("build")
  .description("build for production")
  .option("--for-tests", "switch the opt-in features on, as the tests need")
  .action(async (flags) => {
    if (flags.forTests) process.env.TEST_OPT_INS = "true";
    (await import("./lib/build-app.ts")).buildApp();
  });

program
  .command("check")
  .description(
    "check format, lint, types, row security and the export, and run the tests of what is uncommitted",
  )
  .action(async () => (await import("./commands/check.ts")).check());

program
  .command("test")
  .description("run every check and every test of the app")
  .option("--deep", "run the slow fault, race and model tests instead")
  .action(async (flags) =>
    (await import("./commands/test.ts"))[flags.deep ? "testDeep" : "test"](),
  );

const generate = program
  .command("generate")
  .description("write a resource or a listener, with its tests");
const loadGenerators = () => import("./generate/command.ts");

generate
  .command("resource")
  .description("write a table, its procedures, its pages and their tests")
  .argument("<name>", "in the plural, such as books or reading-lists")
  .argument("[fields...]", "each as name:type, and then :optional or :unique if you like")
  .option("--owner <owner>", "whose rows they are: user or org", "user")
  .option("--singular <word>", "what one row is called, if the guess is wrong")
  .addHelpText(
    "after",
    `
Fields:
  title:line  notes:text  pages:integer  signed:boolean  due:date
  status:choice:todo,done  shelf:ref:shelves  isbn:line:unique:optional`,
  )
  .action(async (name, fields, flags) =>
    (await loadGenerators()).generateResource([name, ...fields], flags),
  );

generate
  .command("listener")
  .description("write a function that runs after an event, and its test")
  .argument("[name]", "such as welcome-user")
  .option("--event <class>", "such as UserLoggedInEvent (default: IdentityCreatedEvent)")
  .action(async (name, flags) => (await loadGenerators()).generateListener(name, flags.event));

const db = program.command("db").description("change the schema, or the local database");
const loadDb = () => import("./commands/db.ts");

db.command("generate")
  .description("write a migration for your schema changes, and check it")
  .argument("[flags...]", "for drizzle-kit, such as --name notes or --custom")
  .allowUnknownOption()
  .action(async (flags) => (await import("./commands/db-generate.ts")).generate(flags));

db.command("migrate")
  .description("apply the migrations to the local database")
  .action(async () => (await loadDb()).migrateDatabase());

db.command("reset")
  .description("empty the local database")
  .action(async () => (await import("./commands/db-reset.ts")).resetDatabase());

db.command("seed")
  .description("add two demo users to the local database")
  .action(async () => (await loadDb()).seedDatabase());

program
  .command("deploy")
  .description("create what is missing at Cloudflare, migrate, and upload the Worker")
  .addOption(env())
  .addOption(dryRun())
  .option("--location <hint>", "where to create the database, such as weur")
  .option("--jurisdiction <name>", "keep a new database in eu or fedramp")
  .option("--take-over", "replace a DNS record or a Worker that is not this app's")
  .action(async (flags) => (await import("./commands/deploy.ts")).deployApp(flags));

program
  .command("doctor")
  .description("check settings, bindings and migrations, and say how to fix them")
  .addOption(remote())
  .addOption(env())
  .option("--mail <email>", "send a test email")
  .action(async (flags) => (await import("./commands/doctor.ts")).doctor(flags));

const users = program
  .command("users")
  .description("import, export or log out users, or make an admin");

importOptions(
  users.command("import").description("bring in users from another system or an export"),
)
  .addOption(remote())
  .addOption(env())
  .addOption(dryRun())
  .action(async (files, flags) =>
    (await import("./commands/users-import.ts")).importFiles(files, flags),
  );

users
  .command("export")
  .description("write every user to a file of JSON lines")
  .argument("<file>")
  .addOption(remote())
  .addOption(env())
  .action(async (file, flags) =>
    (await import("./commands/users-export.ts")).exportToFile(file, flags),
  );

users
  .command("logout")
  .description("end every session")
  .option("--keys", "revoke the credentials of programs too")
  .addOption(remote())
  .addOption(env())
  .addOption(dryRun())
  .action(async (flags) => (await import("./commands/users-logout.ts")).logEveryoneOut(flags));

users
  .command("grant")
  .description("make a user an admin of the site")
  .argument("<email>")
  .option("--revoke", "undo that")
  .addOption(remote())
  .addOption(env())
  .action(async (email, flags) =>
    (await import("./commands/admin-grant.ts")).grantAdmin(email, flags),
  );

program
  .command("jobs")
  .description("list the failed jobs, or retry or discard them")
  .argument("[action]", "list, retry or discard", "list")
  .argument("[ids...]", "which ones. Without any, retry takes them all")
  .addOption(remote())
  .addOption(env())
  .action(async (action, ids, flags) =>
    (await import("./commands/jobs.ts")).jobs(action, ids, flags),
  );

const features = program.command("features").description("add or remove an optional feature");

features
  .command("add")
  .description("bring in a feature's code, or with no name list those that you lack")
  .argument("[names...]")
  .option("--keep-conflicts", "write conflict markers where your code is in the way")
  .addOption(from())
  .action(async (names, flags) =>
    (await import("./commands/feature-add.ts")).addFeatures(names, flags),
  );

features
  .command("remove")
  .description("delete a feature's code")
  .argument("[name]")
  .option("--drop-tables", "drop its tables too, in a new migration")
  .addOption(remote())
  .addOption(env())
  .action(async (name, flags) =>
    (await import("./commands/feature-remove.ts")).removeByName(name, flags),
  );

program
  .command("languages")
  .description("add a language")
  .command("add")
  .description("bring in the template's translation, and offer it to users")
  .argument("<tag>", "such as es")
  .addOption(from())
  .action(async (tag, flags) =>
    (await import("./commands/language-add.ts")).addLanguage(tag, flags),
  );

program
  .command("rename")
  .description("name the project, and make a plain clone as lean as a created project")
  .argument("<name...>", "such as my-app")
  .action(async (words) => (await import("./commands/rename.ts")).rename(words.join(" ")));

program
  .command("upgrade")
  .description("merge a newer version of the template, and keep your own changes")
  .option("--to <git URL[#ref] or tarball>", "the version to merge, if not the latest")
  .addOption(from())
  .addOption(dryRun())
  .option("--continue", "finish, after you have resolved conflicts")
  .addOption(new Option("--to-this").hideHelp())
  .action(async (flags) => (await import("./upgrade/command.ts")).upgrade(flags));

program
  .command("create", { hidden: true })
  .description("make a new project")
  .argument("<folder>", "such as my-app")
  .option("--features <names>", "none, all, or a list such as passkeys,organizations")
  .option("--languages <tags>", "translations to include, such as es")
  .addHelpText("after", "\nRun it in a terminal without --features to choose from a list.")
  .action(async (folder, flags) => (await import("./commands/create.ts")).create(folder, flags));

/** npm keeps for itself a flag that comes before `--`, and puts it in the environment. */
function readFromNpm(name: string): string | undefined {
  const read = (key: string) => process.env[`npm_config_${key.replaceAll("-", "_")}`];
  // npm has a --location of its own. It takes --to for the start of a longer flag, and --map for -m -a -p.
  if (name === "location") return undefined;
  if (name === "to") return read(name) ?? read("token-description");
  if (name === "map" && read("all") && read("message") !== undefined) return read("parseable");
  return read(name);
}

function findSwallowedFlags(command: CommandUnknownOpts, [word, ...rest]: string[]): string[] {
  const inner = command.commands.find((it) => it.name() === word);
  if (inner) return findSwallowedFlags(inner, rest);
  return command.options.flatMap((option) => {
    const name = option.name();
    const value = readFromNpm(name);
    if (!value || value === "false") return [];
    if (!option.required) return `--${name}`;
    if (value !== "true") return `--${name}=${value}`;
    throw new Error(`npm kept --${name} for itself. Write \`--\` before the flags.`);
  });
}

export function runCommand(args: string[]): Promise<void> {
  return main(async () => {
    await program.parseAsync([...args, ...findSwallowedFlags(program, args)], { from: "user" });
  });
}
