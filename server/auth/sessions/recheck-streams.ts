// A guard runs once, and a stream or a subscription can outlast what it checked. This runs it again.
import type { AnyTRPCProcedure } from "@trpc/server";
import { isObservable, observableToAsyncIterable } from "@trpc/server/observable";
import type { Container } from "../../platform/container.ts";
import { isTrueInD1 } from "../../platform/db.ts";
import { sessionIsLive } from "../actor.ts";
import { notSignedIn } from "../errors.ts";
import type { Call } from "./authenticate.ts";

export const RECHECK_SECONDS = 10;

type Middleware = (options: object) => Promise<{ ok: boolean; error?: Error }>;

/** Runs all of a procedure's middleware, the app's own too, but not its last, which is the resolver. */
async function runGuard(steps: Middleware[], call: { ctx: object }): Promise<{ ok: boolean }> {
  const [step, ...rest] = steps;
  if (!step || rest.length === 0) return { ok: true };
  const next = (more?: { ctx?: object }) =>
    runGuard(rest, { ...call, ...more, ctx: { ...call.ctx, ...more?.ctx } });
  const result = await step({ ...call, next });
  if (!result.ok) throw result.error;
  return result;
}

async function* whileAllowed(
  chunks: AsyncIterable<unknown>,
  container: Container,
  check: () => Promise<unknown>,
) {
  const iterator = chunks[Symbol.asyncIterator]();
  let dueAt = container.inSeconds(RECHECK_SECONDS);
  try {
    for (let next = iterator.next(); ;) {
      // A stream that sends nothing must end too.
      const { promise: due, resolve } = Promise.withResolvers<void>();
      const timer = setTimeout(resolve, dueAt.getTime() - container.now().getTime());
      const chunk = await Promise.race([next, due]).finally(() => clearTimeout(timer));
      if (chunk?.done) return chunk.value;
      if (!chunk || dueAt <= container.now()) {
        dueAt = container.inSeconds(RECHECK_SECONDS);
        await check();
      }
      if (!chunk) continue;
      yield chunk.value;
      next = iterator.next();
    }
  } finally {
    // Not awaited: it waits behind the next chunk, which may never come.
    iterator.return?.().catch(() => {});
  }
}

/** If `result` is a stream, ends it when the whole guard of its procedure no longer passes. */
export function guardStream<Result extends object>(
  call: Pick<Call, "path"> & {
    ctx: Partial<Call["ctx"]> & { container: Container };
    signal?: AbortSignal;
  },
  sessionId: string,
  result: Result,
): Result {
  let { data } = result as { data?: unknown };
  if (isObservable(data))
    data = observableToAsyncIterable(data, call.signal ?? new AbortController().signal);
  if (typeof data !== "object" || !data || !(Symbol.asyncIterator in data)) return result;
  const { container, router } = call.ctx;
  const procedure = (router?._def.procedures as Record<string, AnyTRPCProcedure>)?.[call.path];
  const { middlewares } = (procedure?._def ?? {}) as { middlewares?: Middleware[] };
  async function check() {
    if (middlewares)
      await runGuard(middlewares, { ...call, ctx: { ...call.ctx, isRecheck: true } });
    // A procedure outside the app's router.
    else if (!(await isTrueInD1(container.db, sessionIsLive(container, sessionId))))
      throw notSignedIn();
  }
  return { ...result, data: whileAllowed(data as AsyncIterable<unknown>, container, check) };
}
