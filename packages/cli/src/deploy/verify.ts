import { setTimeout } from "node:timers/promises";
import { fromApp } from "../lib/app.ts";
import { envFlag } from "../lib/environment.ts";
import { secretsSource, type Vars } from "../lib/vars-files.ts";

const { EXPECT_HEADER, KEY_NAMES, writeExpectations } = await fromApp(
  "expectations",
  "EXPECT_HEADER",
  "KEY_NAMES",
  "writeExpectations",
);

/** Asked sooner, a resolver may remember for minutes that a new hostname does not exist. */
const NEW_HOST_SECONDS = 10;
const WAIT_SECONDS = 300;
/** For an error from the app itself, which a secret that is still spreading can cause. */
const UNHEALTHY_SECONDS = 60;

function wrongKeys(names: string[]): Error {
  const { file } = secretsSource();
  return new Error(
    `The code is deployed, but ${names.join(" and ")} in ${file} is not the Worker's, and a deploy never replaces a signing or encryption secret.
To rotate it, see docs/deploying.md and run \`npx wrangler secret bulk ${file}${envFlag()}\`. Otherwise put the old value back.`,
  );
}

interface Answer {
  state: "live" | "unreachable" | "old" | "unhealthy";
  text: string;
}

async function askHealth(url: string, settings: Vars): Promise<Answer> {
  const response = await fetch(new URL("/api/health", url), {
    headers: { [EXPECT_HEADER]: writeExpectations(settings) },
    redirect: "manual",
    signal: AbortSignal.timeout(10_000),
  }).catch(() => null);
  if (!response) return { state: "unreachable", text: "nothing" };
  const body = await response.text().catch(() => "");
  const health = await new Response(body).json<{ differs?: string[] } | null>().catch(() => null);
  // A parked domain answers 200 too, with a page. Cloudflare's page for a crash is a 500 or a 503.
  if (!health || !["ok", "differs", "error"].some((it) => Object.hasOwn(health, it))) {
    const text = `${response.status}, and not from the app`;
    return { state: [500, 503].includes(response.status) ? "unhealthy" : "unreachable", text };
  }
  const { differs = [] } = health;
  if (differs.length > 0 && differs.every((name) => KEY_NAMES.includes(name)))
    throw wrongKeys(differs);
  const problem = differs.includes("DEPLOY_ID") ? "old" : "unhealthy";
  return {
    state: response.ok ? "live" : problem,
    text: `${response.status} ${body.slice(0, 500)}`,
  };
}

/** Waits until the Worker at `url` is healthy, and runs with these settings. False if a new host never reached it. */
export async function requireLive(
  url: string,
  settings: Vars,
  isNewHost = false,
): Promise<boolean> {
  const start = Date.now();
  console.log(`Waiting for ${url} to run the new version. That can take five minutes.`);
  if (isNewHost) await setTimeout(NEW_HOST_SECONDS * 1000);
  for (let tries = 1, unhealthySince = Infinity; ; tries += 1) {
    const { state, text } = await askHealth(url, settings);
    if (state === "live") return true;
    const seconds = Math.round((Date.now() - start) / 1000);
    if (state === "unhealthy") unhealthySince = Math.min(unhealthySince, seconds);
    const isOver = seconds >= Math.min(WAIT_SECONDS, unhealthySince + UNHEALTHY_SECONDS);
    if (isOver && isNewHost && state === "unreachable") return false;
    if (isOver)
      throw new Error(`The code is deployed, but /api/health at ${url} answered: ${text}`);
    if (tries % 5 === 0) console.log(`  After ${seconds} s it answers: ${text.slice(0, 100)}`);
    await setTimeout(3000);
  }
}
