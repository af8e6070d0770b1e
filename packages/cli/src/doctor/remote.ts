import { readFileSync } from "node:fs";
import { loadConfig } from "../lib/app.ts";
import { connectToApi, type Project, readProject } from "../lib/cloudflare.ts";
import { withDatabase } from "../lib/database.ts";
import { envFlag } from "../lib/environment.ts";
import { readProdSecrets } from "../lib/production.ts";
import type { Vars } from "../lib/vars-files.ts";
import { checkAssumptions } from "./assumptions.ts";
import { check, results } from "./check.ts";
import { requireCleanupKeepsUp } from "./cleanup.ts";
import { checkAlarm } from "./jobs.ts";
import { checkSite } from "./site.ts";

interface Manifest {
  version?: string;
  template?: { version?: string };
}

async function findWorkersDevUrl(project: Project): Promise<string> {
  const { subdomain } = await connectToApi(project)<{ subdomain: string }>("/workers/subdomain");
  return `https://${project.name}.${subdomain}.workers.dev`;
}

/** It names no URL, account, user or secret. */
async function printReport(settings: Vars, errors: string[]): Promise<void> {
  const read = (file: string) => JSON.parse(readFileSync(file, "utf8")) as Manifest;
  const { version, template } = read("package.json");
  const { freePlan, auth } = await loadConfig();
  console.log(`
For a bug report, copy these lines. They contain no secret.

template ${template?.version ?? version}, wrangler ${read("node_modules/wrangler/package.json").version}, Node ${process.version}
freePlan ${freePlan}, bcrypt cost ${auth.bcryptRounds}, email by ${settings.EMAIL_PROVIDER}
${[...results.map((it) => it.replace(/ at http.*/, "")), ...errors].join("\n")}`);
}

export async function checkRemote(): Promise<void> {
  await withDatabase(true, async (batch) => {
    const project = readProject();
    const settings = { ...readProdSecrets(), ...project.vars };
    await checkSite(settings.APP_URL ?? (await findWorkersDevUrl(project)), settings);
    await checkAlarm(batch, "required", ` --remote${envFlag()}`);
    await check("Expired rows", "required", () => requireCleanupKeepsUp(batch));
    await printReport(settings, await checkAssumptions(batch));
  });
}
