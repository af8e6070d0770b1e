// Builds the Worker's handlers for requests, the queue and the cleanup cron.
import { type App, Container, Runtime } from "../container.ts";
import { type Env, SettingsError } from "../env.ts";
import { AppError } from "../errors.ts";
import { requireNoClash } from "../extensions.ts";
import { withCors } from "../http/cors.ts";
import { atAppUrl } from "../http/local-proxy.ts";
import { createRequestContext, type Handlers, refusalResponse, serve } from "../http/serve.ts";
import { inLanguage, inRequestLanguage } from "../i18n/language.ts";
import { writeLog } from "../log.ts";
import { consumeQueue } from "../outbox/job-runner.ts";
import { sweep } from "../sweep.ts";

export function createWorker(app: App, handlers: Handlers) {
  requireNoClash(app.extensions);
  const runtimes = new WeakMap<Env, Runtime>();

  const inDefaultLanguage = <T>(work: () => T) =>
    inLanguage(app.config.i18n.locales[0] ?? "en", work);

  function runtimeFor(env: Env): Runtime {
    let runtime = runtimes.get(env);
    if (!runtime) {
      runtime = new Runtime(app, env);
      runtimes.set(env, runtime);
    }
    return runtime;
  }

  return {
    fetch: (incoming, env, ctx) =>
      withCors(incoming, app.config, async (received, isListedOrigin) => {
        try {
          const runtime = runtimeFor(env);
          const request = atAppUrl(received, runtime.settings);
          const context = createRequestContext(runtime, request, ctx);
          return await inRequestLanguage(request, context.cookies, app.config, () =>
            serve(handlers, request, context, isListedOrigin),
          );
        } catch (error) {
          if (!(error instanceof SettingsError)) throw error;
          writeLog("error", "settings.invalid", { error: error.message });
          const refusal = new AppError("MISCONFIGURED", "SERVICE_UNAVAILABLE", error.message);
          return refusalResponse(refusal, new URL(received.url));
        }
      }),
    queue: (batch, env, ctx) =>
      inDefaultLanguage(() => consumeQueue(new Container(runtimeFor(env), ctx), batch.messages)),
    scheduled: (_controller, env, ctx) =>
      inDefaultLanguage(() => sweep(new Container(runtimeFor(env), ctx))),
  } satisfies ExportedHandler<Env, string>;
}
