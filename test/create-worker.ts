// What a build for tests has in place of `createWorker`: see vite.config.ts.
import type { App } from "#server/platform/container.ts";
import type { Env } from "#server/platform/env.ts";
import type { Handlers } from "#server/platform/http/serve.ts";
import { createWorker as createRealWorker } from "#server/platform/worker/create-worker.ts";
import { relaxRules, type Switches } from "./app-rules.ts";
import { asInvocation, withCountedBindings } from "./limits.ts";

type Worker = ReturnType<typeof createRealWorker>;

/** One build serves every test file, and each file's variables say which rules it runs with. */
export function createWorker(app: App, handlers: Handlers): Worker {
  const made = new WeakMap<Env, [Worker, Env]>();

  function invoke<T>(
    name: string,
    env: Env,
    ctx: ExecutionContext,
    run: (worker: Worker, env: Env) => T,
  ): T {
    // Bound by e2e/server.ts.
    const { PASSED_LIMITS } = env as { PASSED_LIMITS?: Fetcher };
    const parts = made.get(env) ?? [
      createRealWorker(
        { ...app, extensions: relaxRules(app.extensions, env as Switches) },
        handlers,
      ),
      PASSED_LIMITS ? withCountedBindings(env) : env,
    ];
    made.set(env, parts);
    if (!PASSED_LIMITS) return run(...parts);
    const report = (body: string) =>
      ctx.waitUntil(PASSED_LIMITS.fetch("http://localhost", { method: "POST", body }));
    return asInvocation(name, env, report, () => run(...parts));
  }

  return {
    fetch: (request, given, ctx) =>
      invoke(`A request for ${request.url}`, given, ctx, (it, env) => it.fetch(request, env, ctx)),
    queue: (batch, given, ctx) =>
      invoke("A queue batch", given, ctx, (it, env) => it.queue(batch, env, ctx)),
    scheduled: (event, given, ctx) =>
      invoke("A cron run", given, ctx, (it, env) => it.scheduled(event, env, ctx)),
  };
}
