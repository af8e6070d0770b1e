// Calls Cloudflare's REST API with wrangler's login, within its rate limit, and retries what is temporary.
import { setTimeout } from "node:timers/promises";
import { run } from "./cli.ts";

const TRIES = 7;
/** Cloudflare allows a user 1,200 calls in five minutes, the dashboard's included. */
const PACE = { calls: 1000, ms: 300_000 };
/** What D1's documentation says to retry, and an overload, which backing off relieves. */
const TEMPORARY_D1_ERROR =
  /Network connection lost|storage caused object to be reset|reset because its code was updated|transient issue on remote node|Replica disconnected|client disconnected|DB is overloaded/;

export class ApiError extends Error {
  /** 0 if there was no answer. */
  readonly status: number;
  /** Cloudflare's own error code. */
  readonly code?: number;
  readonly waitSeconds: number;

  constructor(status: number, text: string, waitSeconds = 0) {
    super(status ? `Cloudflare answered ${status}: ${text}` : `Cloudflare did not answer: ${text}`);
    this.status = status;
    this.code = Number(/"code": ?(\d+)/.exec(text)?.[1]) || undefined;
    this.waitSeconds = waitSeconds;
  }

  get isTemporary(): boolean {
    const { status, message } = this;
    return status === 0 || status === 429 || status >= 500 || TEMPORARY_D1_ERROR.test(message);
  }

  get isForbidden(): boolean {
    return this.status === 401 || this.status === 403 || this.code === 10_000;
  }
}

export interface CallOptions {
  method?: string;
  /** For a write that does no harm if it arrives twice. Any other is retried only after a 429. */
  isRepeatable?: boolean;
}

let login: { headers: Record<string, string>; at: number } | undefined;
const callTimes: number[] = [];

function readLogin(): Record<string, string> {
  const { token, key, email } = JSON.parse(
    run("wrangler", ["auth", "token", "--json"], { stdio: "pipe" }),
  ) as { token?: string; key: string; email: string };
  return token
    ? { Authorization: `Bearer ${token}` }
    : { "X-Auth-Key": key, "X-Auth-Email": email };
}

async function keepPace(): Promise<void> {
  const wait = callTimes.length < PACE.calls ? 0 : (callTimes.shift() ?? 0) + PACE.ms - Date.now();
  if (wait > 10_000)
    console.error(`Pausing ${Math.ceil(wait / 1000)} s for Cloudflare's rate limit…`);
  if (wait > 0) await setTimeout(wait);
  callTimes.push(Date.now());
}

async function callOnce<T>(path: string, method: string, body?: object): Promise<T> {
  await keepPace();
  login ??= { headers: readLogin(), at: Date.now() };
  const api = process.env.CLOUDFLARE_API_BASE_URL ?? "https://api.cloudflare.com/client/v4";
  const [response, text] = await fetch(api + path, {
    method,
    // A build blocks this process for so long that a kept connection would be dead.
    headers: { ...login.headers, "Content-Type": "application/json", Connection: "close" },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(60_000),
  })
    .then(async (it) => [it, await it.text()] as const)
    .catch((error: Error) =>
      Promise.reject(new ApiError(0, ((error.cause ?? error) as Error).message)),
    );
  if (!response.ok || /^\{[^[{]*"success": ?false/.test(text))
    throw new ApiError(response.status, text, Number(response.headers.get("Retry-After")) || 0);
  if (!text.trimStart().startsWith("{"))
    throw new ApiError(0, "something else did, such as a proxy.");
  return (JSON.parse(text) as { result: T }).result;
}

export async function callApi<T>(
  path: string,
  body?: object,
  { method = body ? "POST" : "GET", isRepeatable = method !== "POST" }: CallOptions = {},
): Promise<T> {
  for (let tries = 1; ; tries += 1) {
    try {
      return await callOnce<T>(path, method, body);
    } catch (error) {
      if (!(error instanceof ApiError) || tries === TRIES) throw error;
      // The token of `wrangler login` lasts an hour, and wrangler renews it when asked.
      if (error.isForbidden && login && Date.now() - login.at > 60_000) login = undefined;
      else if (error.status === 429 || (error.isTemporary && isRepeatable)) {
        const seconds = Math.max(error.waitSeconds, 2 ** (tries - 1));
        console.error(`${error.message.slice(0, 200)}\nTrying again in ${seconds} s…`);
        await setTimeout(seconds * 1000 * (1 + Math.random() / 4));
      } else throw error;
    }
  }
}
