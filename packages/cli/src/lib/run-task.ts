import { createServer } from "vite";
import { randomToken } from "./crypto.ts";
import { prepareLocally } from "./local.ts";

/** Runs the default export of scripts/tasks/NAME.ts inside the Worker, on the local data. */
export async function runTask<Result>(name: string, input: unknown = null): Promise<Result> {
  await prepareLocally();
  // vite.config.ts then serves scripts/task-worker.ts, which obeys only this key.
  const key = (process.env.TASK_KEY = randomToken());
  process.env.WRANGLER_LOG ??= "warn";
  const server = await createServer({
    logLevel: "warn",
    server: { port: 0, host: "127.0.0.1", watch: null },
  });
  try {
    await server.listen();
    const response = await fetch(`${server.resolvedUrls?.local[0]}${name}`, {
      method: "POST",
      headers: { Authorization: key },
      body: JSON.stringify(input),
    });
    if (!response.ok) throw new Error(await response.text());
    return await response.json();
  } finally {
    await server.close();
  }
}
