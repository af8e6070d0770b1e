// Runs the app in a Durable Object, which may use more CPU time on the Free plan.
import { DurableObject } from "cloudflare:workers";
import { m } from "#messages/platform/en.ts";
import { type Env, isOnFreePlan } from "../platform/env.ts";
import { AppError } from "../platform/errors.ts";
import { refusalResponse } from "../platform/http/serve.ts";
import { describeError, writeLog } from "../platform/log.ts";
import type { createWorker } from "../platform/worker/create-worker.ts";

type Worker = ReturnType<typeof createWorker>;

interface Host {
  fetch(request: Request): Promise<Response>;
  consume(jobId: string): Promise<QueueRetryOptions | undefined>;
  sweep(): Promise<void>;
}

/** The Durable Object that runs `worker` when `freePlan` is on. It stores nothing. */
export function defineHost(worker: Worker): new (state: DurableObjectState, env: Env) => Host {
  return class extends DurableObject<Env> {
    readonly #context = this.ctx as unknown as ExecutionContext;

    override fetch(request: Request) {
      return worker.fetch(request as Parameters<Worker["fetch"]>[0], this.env, this.#context);
    }

    async consume(body: string) {
      let retry: QueueRetryOptions | undefined;
      const message = { body, ack() {}, retry: (options = {}) => (retry = options) };
      const batch = { messages: [message] } as unknown as MessageBatch<string>;
      await worker.queue(batch, this.env, this.#context);
      return retry;
    }

    sweep() {
      return worker.scheduled({} as ScheduledController, this.env, this.#context);
    }
  };
}

function findHost({ APP_HOST, DATABASE_LOCATION: locationHint, DATABASE_JURISDICTION }: Env): Host {
  const hosts = DATABASE_JURISDICTION ? APP_HOST?.jurisdiction(DATABASE_JURISDICTION) : APP_HOST;
  // An object never moves, so each location has its own.
  return hosts?.getByName(locationHint ? `app ${locationHint}` : "app", { locationHint }) as never;
}

/** A deploy resets the object, which breaks its stub and the calls that are under way. */
async function retryReset<T>(env: Env, call: (host: Host) => Promise<T>, tries = 3): Promise<T> {
  try {
    return await call(findHost(env));
  } catch (error) {
    const { retryable, overloaded } = error as { retryable?: boolean; overloaded?: boolean };
    if (!retryable || overloaded || tries === 1) throw error;
    await scheduler.wait(100);
    return retryReset(env, call, tries - 1);
  }
}

function forward(request: Request, env: Env): Promise<Response> {
  // Any other request may have committed before the reset, so its sender decides.
  const tries = ["GET", "HEAD", "OPTIONS"].includes(request.method) ? 3 : 1;
  return retryReset(env, (host) => host.fetch(request), tries).catch((error: unknown) => {
    writeLog("error", "host.failed", describeError(error));
    const unavailable = new AppError("UNAVAILABLE", "SERVICE_UNAVAILABLE", m.unavailable());
    return refusalResponse(unavailable, new URL(request.url));
  });
}

/** Hands all work to the Durable Object if it is bound, since that may use far more CPU. */
export function viaHost(worker: Worker): Worker {
  return {
    fetch: (request, env, ctx) =>
      isOnFreePlan(env) ? forward(request, env) : worker.fetch(request, env, ctx),
    scheduled: (event, env, ctx) =>
      isOnFreePlan(env) ? retryReset(env, (it) => it.sweep()) : worker.scheduled(event, env, ctx),
    async queue(batch, env, ctx) {
      if (!isOnFreePlan(env)) return worker.queue(batch, env, ctx);
      // A call for each job, so that each has an invocation's 50 queries to itself.
      await Promise.all(
        batch.messages.map(async (message) => {
          const retry = await retryReset(env, (it) => it.consume(message.body)).catch(() => ({}));
          if (retry) message.retry(retry);
          else message.ack();
        }),
      );
    },
  };
}
