import { createAndMigrate, requireOldDatabase } from "../deploy/database.ts";
import { explain } from "../deploy/explanations.ts";
import { connectNamespaces } from "../deploy/namespaces.ts";
import { findPlace, type Place, placeWorker, readPlace } from "../deploy/placement.ts";
import { preflight } from "../deploy/preflight.ts";
import { chooseSecrets, generateMissingKeys } from "../deploy/secrets.ts";
import { requireNothingShared } from "../deploy/separation.ts";
import { upload } from "../deploy/upload.ts";
import { requireLive } from "../deploy/verify.ts";
import type { Declarations } from "../lib/app-parts.ts";
import { loadConfig } from "../lib/app.ts";
import { buildApp } from "../lib/build-app.ts";
import { run } from "../lib/cli.ts";
import { ApiError } from "../lib/cloudflare-api.ts";
import {
  connectToApi,
  fetchDatabase,
  fetchSecretNames,
  type Project,
  readProject,
  requireDeclaredBindings,
} from "../lib/cloudflare.ts";
import { loadDeclared } from "../lib/declarations.ts";
import { chooseEnvironment, envFlag } from "../lib/environment.ts";
import { checkMigrations } from "../lib/migration-check.ts";
import {
  checkProductionSettings,
  readProdSecrets,
  requireOwnNames,
  warnOfOddSettings,
} from "../lib/production.ts";
import { secretsSource } from "../lib/vars-files.ts";

const NO_ADDRESS =
  "The Worker has no workers.dev URL, because it has routes. Set APP_URL to the app's https:// URL, beside the mail settings in wrangler.toml.";

function dryRun(project: Project, declared: Declarations, place: Place): void {
  buildApp();
  run("wrangler", ["deploy", "--dry-run", "--outdir", "build/dry-run"]);
  const { file } = secretsSource();
  const where = place.location ?? place.jurisdiction;
  console.log(`
The plan for ${project.name}:
  1. Check the login, the account, the domain, the settings and the migrations, and build.
  2. Create the database ${project.database}${where ? ` in ${where}` : ""}, unless it exists, and migrate it.
  3. On the first deploy, generate JWT_SECRET and ENCRYPTION_SECRET into ${file}.
  4. Deploy, creating the KV namespace and the queue ${project.queue} unless they exist,
     with the secrets of ${file}, except signing and encryption secrets that the Worker has.
  5. Call /api/health, until the Worker runs with these settings.`);
  try {
    checkProductionSettings(project, [], declared);
  } catch (error) {
    console.log(`\nA first deploy would stop at step 1:\n${(error as Error).message}`);
  }
}

/** Changes nothing at Cloudflare. */
async function check(project: Project, declared: Declarations, mayTakeOver: boolean) {
  const found = await preflight(project, mayTakeOver);
  const secrets = await fetchSecretNames(project);
  checkProductionSettings(project, secrets, declared);
  const chosenUrl = project.vars.APP_URL ?? readProdSecrets().APP_URL;
  if (project.hasOwnDomain && !chosenUrl) throw new Error(NO_ADDRESS);
  if (
    chosenUrl &&
    !chosenUrl.includes(".workers.dev") &&
    !project.hasOwnDomain &&
    !project.domains?.length
  )
    console.log(
      `Warning: APP_URL is ${chosenUrl}, but wrangler.toml has no routes that lead there.`,
    );
  const database = await fetchDatabase(project);
  if (found.bindings?.some((it) => it.name === "DB")) requireOldDatabase(project, database);
  return { ...found, secrets, chosenUrl, database };
}

/** Each step looks for what an earlier run has made, so a run may stop anywhere. */
async function deploy(project: Project, found: Awaited<ReturnType<typeof check>>, wanted: Place) {
  const { secrets, chosenUrl, database } = found;
  const { freePlan } = await loadConfig();
  const isPlaced = !!(wanted.location ?? wanted.jurisdiction);
  const place = database && (isPlaced || freePlan) ? await findPlace(project, database) : wanted;
  generateMissingKeys(secrets);
  if (isPlaced) placeWorker(project, place);
  buildApp();

  await createAndMigrate(project, wanted, database);
  await connectNamespaces(project, found.bindings);
  const vars = {
    DEPLOY_ID: crypto.randomUUID(),
    ...(freePlan && place.location && { DATABASE_LOCATION: place.location }),
    ...(freePlan && place.jurisdiction && { DATABASE_JURISDICTION: place.jurisdiction }),
  };
  const needsUrl = !chosenUrl && !secrets.includes("APP_URL");
  const knownUrl = found.subdomain && `https://${project.name}.${found.subdomain}.workers.dev`;
  const workersDevUrl = upload(
    { ...chooseSecrets(secrets, project.vars), ...(needsUrl && knownUrl && { APP_URL: knownUrl }) },
    vars,
    // Or the old code would run for as long as requests keep its Durable Object awake.
    freePlan ? ["--durable-objects-code-update-mode", "immediate"] : [],
  );
  const url = chosenUrl ?? workersDevUrl ?? knownUrl;
  if (!url) throw new Error(NO_ADDRESS);
  if (needsUrl && !knownUrl) {
    const secret = { name: "APP_URL", text: url, type: "secret_text" };
    await connectToApi(project)(`/workers/scripts/${project.name}/secrets`, secret, {
      method: "PUT",
    });
  }

  const settings = { ...readProdSecrets(), ...project.vars, ...vars };
  const doctor = `npm run doctor -- --remote${envFlag()}`;
  if (await requireLive(url, settings, !found.bindings || found.hasNewDomain))
    console.log(`\n${project.name} is live at ${url}\nCheck it with \`${doctor}\`.`);
  else
    console.log(
      `\n${project.name} is deployed, but not yet reachable at ${url}\nA new hostname can take longer. If \`${doctor}\` still fails in an hour, check APP_URL, routes and DNS.`,
    );
  console.log(`Then send yourself a test email: \`${doctor} --mail you@example.com\`.`);
}

interface Flags {
  env?: string;
  dryRun?: boolean;
  location?: string;
  jurisdiction?: string;
  takeOver?: boolean;
}

export async function deployApp(values: Flags): Promise<void> {
  chooseEnvironment({ ...values, remote: true });
  const place = readPlace(values);
  const project = readProject();
  requireOwnNames(project);
  requireNothingShared();
  const declared = await loadDeclared();
  requireDeclaredBindings(project, declared);
  checkMigrations();
  warnOfOddSettings(project, declared);
  if (values.dryRun) return dryRun(project, declared, place);
  const found = await check(project, declared, !!values.takeOver).catch((cause: Error) => {
    throw cause instanceof ApiError
      ? new Error(`${explain(cause.message)}\nNothing was created.`, { cause })
      : cause;
  });
  await deploy(project, found, place).catch((cause: Error) => {
    throw new Error(`${explain(cause.message)}\nIt is safe to run the deploy again.`, { cause });
  });
}
