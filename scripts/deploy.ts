import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Declarations } from "#server/platform/env.ts";
import { createAndMigrate, toFlags } from "./deploy/database.ts";
import { findPlace, type Place, placeWorker, readPlace } from "./deploy/placement.ts";
import { chooseSecrets, generateMissingKeys } from "./deploy/secrets.ts";
import { requireNothingShared } from "./deploy/separation.ts";
import { requireLive } from "./deploy/verify.ts";
import { buildApp } from "./lib/build-app.ts";
import { isDryRun, main, readFlags, run } from "./lib/cli.ts";
import {
  listSecrets,
  type Project,
  readProject,
  requireAccount,
  requireDeclaredBindings,
} from "./lib/cloudflare.ts";
import { loadDeclared } from "./lib/declarations.ts";
import { chooseEnvironment } from "./lib/environment.ts";
import { checkMigrations } from "./lib/migration-check.ts";
import {
  checkProductionSettings,
  readProdSecrets,
  requireOwnNames,
  warnOfOddSettings,
} from "./lib/production.ts";
import { secretsSource, type Vars } from "./lib/vars-files.ts";

const NO_ADDRESS =
  "The Worker has no workers.dev URL. Set APP_URL to its own, beside the mail settings in wrangler.toml.";

function dryRun(project: Project, declared: Declarations, placement: string[]): void {
  buildApp();
  run("wrangler", ["deploy", "--dry-run", "--outdir", "build/dry-run"]);
  const { file } = secretsSource();
  console.log(`
The plan for ${project.name}:
  1. Check the login, the settings and the migrations, and build.
  2. Create the database ${[project.database, ...placement].join(" ")}, unless it exists, and migrate it.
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

/** Deploys, and gives the Worker's workers.dev address if it has one. */
function upload(secrets: Vars, deployId: string): string | undefined {
  const folder = mkdtempSync(path.join(tmpdir(), "deploy-"));
  const secretsFile = path.join(folder, "secrets.json");
  const report = path.join(folder, "report.jsonl");
  try {
    writeFileSync(secretsFile, JSON.stringify(secrets));
    const withSecrets = Object.keys(secrets).length > 0 ? ["--secrets-file", secretsFile] : [];
    run("wrangler", ["deploy", "--var", `DEPLOY_ID:${deployId}`, ...withSecrets], {
      env: { ...process.env, WRANGLER_OUTPUT_FILE_PATH: report },
    });
    return /https:\/\/[\w.-]+\.workers\.dev/.exec(readFileSync(report, "utf8"))?.[0];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function deploy(project: Project, declared: Declarations, wanted: Place) {
  requireAccount(project);
  const deployed = listSecrets();
  checkProductionSettings(project, deployed, declared);
  const isDeployed = deployed.includes("JWT_SECRET");
  const chosenUrl = project.vars.APP_URL ?? readProdSecrets().APP_URL;
  if (project.hasOwnDomain && !chosenUrl) throw new Error(NO_ADDRESS);
  generateMissingKeys(deployed);
  if (wanted.location ?? wanted.jurisdiction)
    placeWorker(project, await findPlace(project, wanted));
  buildApp();

  createAndMigrate(project, toFlags(wanted), isDeployed);
  const DEPLOY_ID = crypto.randomUUID();
  const workersDevUrl = upload(chooseSecrets(deployed, project.vars), DEPLOY_ID);
  const url = chosenUrl ?? workersDevUrl;
  if (!url) throw new Error(NO_ADDRESS);
  if (!chosenUrl && !deployed.includes("APP_URL")) {
    run("wrangler", ["secret", "put", "APP_URL", "--config", "wrangler.toml"], {
      stdio: "pipe",
      input: url,
    });
  }
  await requireLive(url, { ...readProdSecrets(), ...project.vars, DEPLOY_ID });
  console.log(`\n${project.name} is live at ${url}`);
}

await main(async () => {
  const text = { type: "string" } as const;
  const { values } = readFlags({
    options: { "dry-run": { type: "boolean" }, env: text, location: text, jurisdiction: text },
  });
  chooseEnvironment({ ...values, remote: true });
  const place = readPlace(values);
  const project = readProject();
  requireOwnNames(project);
  requireNothingShared();
  const declared = await loadDeclared();
  requireDeclaredBindings(project, declared);
  checkMigrations();
  warnOfOddSettings(project, declared);
  if (isDryRun(values)) dryRun(project, declared, toFlags(place));
  else await deploy(project, declared, place);
});
