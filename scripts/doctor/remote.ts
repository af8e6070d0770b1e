import { readFileSync } from "node:fs";
import { EXPECT_HEADER, writeExpectations } from "#server/platform/http/expectations.ts";
import { connectToApi, type Project, readProject } from "../lib/cloudflare.ts";
import { withDatabase } from "../lib/database.ts";
import { loadConfig } from "../lib/declarations.ts";
import { envFlag } from "../lib/environment.ts";
import { readProdSecrets } from "../lib/production.ts";
import type { Vars } from "../lib/vars-files.ts";
import { checkAssumptions } from "./assumptions.ts";
import { check, ensure, results } from "./check.ts";
import { requireCleanupKeepsUp } from "./cleanup.ts";
import { checkAlarm } from "./jobs.ts";

const HEADERS = {
  "Strict-Transport-Security": "max-age=",
  "Content-Security-Policy": "'nonce-",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "strict-origin",
};

interface Manifest {
  version?: string;
  template?: { version?: string };
}

async function findWorkersDevUrl(project: Project): Promise<string> {
  const { subdomain } = await connectToApi(project)<{ subdomain: string }>("/workers/subdomain");
  return `https://${project.name}.${subdomain}.workers.dev`;
}

export async function checkSite(url: string, settings: Vars): Promise<void> {
  const call = (path: string, init?: RequestInit) =>
    fetch(new URL(path, url), { ...init, redirect: "manual", signal: AbortSignal.timeout(10_000) });

  await check(`Health at ${url}`, "required", async () => {
    const headers = { [EXPECT_HEADER]: writeExpectations(settings) };
    const response = await call("/api/health", { headers });
    ensure(response.ok, `${response.status} ${(await response.text()).slice(0, 500)}`);
  });
  await check("HTTPS", "required", async () => {
    const response = await call(new URL("/auth/login", url).href.replace("https:", "http:"));
    const isRedirected = response.headers.get("Location")?.startsWith("https:");
    ensure(isRedirected, "http:// is not redirected. APP_URL must start with https://.");
  });
  await check("Security headers", "required", async () => {
    const { headers } = await call("/auth/login");
    const lost = Object.entries(HEADERS).filter(([name, it]) => !headers.get(name)?.includes(it));
    ensure(lost.length === 0, `The login page lacks ${lost.map(([name]) => name).join(", ")}.`);
  });
  await check("Cookie flags", "required", async () => {
    const body = new URLSearchParams({ theme: "dark" });
    const [cookie = ""] = (
      await call("/preferences", { method: "POST", body })
    ).headers.getSetCookie();
    const lost = ["__Host-", "Secure", "HttpOnly", "SameSite"].filter((it) => !cookie.includes(it));
    ensure(lost.length === 0, `A cookie lacks ${lost.join(", ")}.`);
  });
  await check("The mailbox is hidden", "required", async () => {
    for (const path of ["/dev/emails", "/api/dev/emails"])
      ensure((await call(path)).status === 404, `${path} does not answer 404.`);
  });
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
