// What a build for tests has in place of `createWorker`: see vite.config.ts.
import type { App } from "#server/platform/container.ts";
import type { Env } from "#server/platform/env.ts";
import type { Handlers } from "#server/platform/http/serve.ts";
import { createWorker as createRealWorker } from "#server/platform/worker/create-worker.ts";
import { relaxRules, type Switches } from "./app-rules.ts";

type Worker = ReturnType<typeof createRealWorker>;

/** One build serves every test file, and each file's variables say which rules it runs with. */
export function createWorker(app: App, handlers: Handlers): Worker {
  const workers = new WeakMap<Env, Worker>();

  function workerFor(env: Env): Worker {
    let worker = workers.get(env);
    if (!worker) {
      const extensions = relaxRules(app.extensions, env as Switches);
      worker = createRealWorker({ ...app, extensions }, handlers);
      workers.set(env, worker);
    }
    return worker;
  }

  return {
    fetch: (request, env, ctx) => workerFor(env).fetch(request, env, ctx),
    queue: (batch, env, ctx) => workerFor(env).queue(batch, env, ctx),
    scheduled: (event, env, ctx) => workerFor(env).scheduled(event, env, ctx),
  };
}
