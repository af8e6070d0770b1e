import "#messages/index.ts";
import { createApp } from "#server/app.ts";
import { Container, Runtime } from "#server/platform/container.ts";
import { secretsMatch } from "#server/platform/crypto.ts";
import type { Env } from "#server/platform/env.ts";
import config from "../cruz.config.ts";

// The app's Durable Objects.
export * from "#server/worker.ts";

type Task = (container: Container, input: unknown) => Promise<unknown>;

const tasks = import.meta.glob<Task>("./tasks/*.ts", { import: "default" });

/** What `runTask` serves in place of the app. It is never deployed. */
export default {
  async fetch(request, env) {
    const load = tasks[`./tasks${new URL(request.url).pathname}.ts`];
    if (!load || !secretsMatch(request.headers.get("Authorization") ?? "", env.TASK_KEY))
      return new Response("There is no such task.", { status: 404 });
    const pending: Promise<unknown>[] = [];
    // No consumer runs in a script. The sweep of `npm start` finds the jobs.
    const JOBS = { sendBatch: async () => {} } as unknown as Env["JOBS"];
    const runtime = new Runtime(createApp(config), { ...env, JOBS });
    const container = new Container(runtime, { waitUntil: (work) => pending.push(work) });
    try {
      const result = await (await load())(container, await request.json());
      return Response.json(result ?? null);
    } catch (error) {
      return new Response(String(error), { status: 500 });
    } finally {
      await Promise.all(pending);
    }
  },
} satisfies ExportedHandler<Env & { TASK_KEY: string }>;
