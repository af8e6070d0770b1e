import { setTimeout } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { EXPECT_HEADER, writeExpectations } from "#server/platform/http/expectations.ts";
import { connectToApi, type Project, readProject } from "../lib/cloudflare.ts";
import { type Batch, withDatabase } from "../lib/database.ts";
import { envFlag } from "../lib/environment.ts";
import { readProdSecrets } from "../lib/production.ts";
import type { Vars } from "../lib/vars-files.ts";
import { check } from "./check.ts";
import { requireCleanupKeepsUp } from "./cleanup.ts";

const SWEEP_PATIENCE_MS = 90_000;
const HEADERS = {
  "Strict-Transport-Security": "max-age=",
  "Content-Security-Policy": "'nonce-",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "strict-origin",
};

function ensure(isTrue: unknown, advice: string): void {
  if (!isTrue) throw new Error(advice);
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

async function checkBackground(batch: Batch): Promise<void> {
  await check("Failed jobs", "required", async () => {
    const [failed] = await batch<{ n: number }>(
      sql`select count(*) as n from jobs where run_at is null`,
    );
    ensure(!failed?.n, `${failed?.n} failed. \`npm run jobs -- --remote${envFlag()}\` lists them.`);
  });
  await check("Expired rows", "required", () => requireCleanupKeepsUp(batch));
  await check("The cleanup cron", "required", () => requireSweep(batch));
}

/** Leaves an empty job that the queue is not told of, so that only the sweep can find it. */
async function requireSweep(batch: Batch): Promise<void> {
  const advice =
    "It is not running, or is behind. A new cron trigger can take 15 minutes to start.";
  const [id, start] = [crypto.randomUUID(), Date.now()];
  const stale = await batch(sql`select 1 from jobs where run_at < ${start - 10 * 60_000} limit 1`);
  ensure(stale.length === 0, advice);
  console.log("      Waiting up to 90 seconds for the cleanup cron…");
  await batch(
    sql`insert into jobs (id, name, payload, attempts, run_at, created_at) values (${id}, 'session.evict', '[]', 0, ${start}, ${start})`,
  );
  while ((await batch(sql`select 1 from jobs where id = ${id}`)).length > 0) {
    ensure(Date.now() < start + SWEEP_PATIENCE_MS, advice);
    await setTimeout(2000);
  }
}

export async function checkRemote(): Promise<void> {
  await withDatabase(true, async (batch) => {
    const project = readProject();
    const settings = { ...readProdSecrets(), ...project.vars };
    await checkSite(settings.APP_URL ?? (await findWorkersDevUrl(project)), settings);
    await checkBackground(batch);
  });
}
