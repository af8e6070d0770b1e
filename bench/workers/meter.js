// Delays and counts a Worker's storage calls. It patches the bindings' classes, so `env` stays the same object.
const KV_METHODS = {
  get: "kvReads",
  getWithMetadata: "kvReads",
  put: "kvWrites",
  delete: "kvWrites",
  list: "kvWrites",
};
// A message is written, read and deleted.
const OPERATIONS_PER_MESSAGE = 3;
const PATIENCE_MS = 30_000;

const nothing = () => ({
  calls: 0,
  rowsRead: 0,
  rowsWritten: 0,
  kvReads: 0,
  kvWrites: 0,
  queueOperations: 0,
});
let counts = nothing();
let delay = 0;
/** Promises given to `waitUntil`, and queue messages, that have not finished. */
let unfinished = 0;
let isPatched = false;

function wrap(binding, method, around) {
  const prototype = Object.getPrototypeOf(binding);
  const original = prototype[method];
  if (!original) throw new Error(`This workerd has no ${method} to measure.`);
  prototype[method] = function (...args) {
    return around(() => original.apply(this, args), ...args);
  };
}

async function roundTrip(call) {
  counts.calls++;
  if (delay > 0) await scheduler.wait(delay);
  return call();
}

function enqueue(call, messages) {
  counts.queueOperations += OPERATIONS_PER_MESSAGE * messages;
  unfinished += messages;
  return call();
}

function patch({ DB, KV, JOBS }) {
  // Every query and batch passes through this internal method, before `raw()` and `first()` drop `meta`.
  wrap(DB.withSession(), "_send", async (call) => {
    const answer = await roundTrip(call);
    for (const { meta } of [answer].flat()) {
      counts.rowsRead += meta?.rows_read ?? 0;
      counts.rowsWritten += meta?.rows_written ?? 0;
    }
    return answer;
  });
  for (const [method, count] of Object.entries(KV ? KV_METHODS : {})) {
    wrap(KV, method, (call) => {
      counts[count]++;
      return roundTrip(call);
    });
  }
  if (!JOBS) return;
  wrap(JOBS, "send", (call) => enqueue(call, 1));
  wrap(JOBS, "sendBatch", (call, messages) => enqueue(call, messages.length));
}

function watch(ctx) {
  return {
    waitUntil(work) {
      unfinished++;
      ctx.waitUntil(work.finally(() => unfinished--));
    },
  };
}

async function takeCounts(nextDelay) {
  for (const start = Date.now(); unfinished !== 0; await scheduler.wait(5)) {
    if (Date.now() - start > PATIENCE_MS) throw new Error("Background work did not finish.");
  }
  const response = Response.json(counts);
  [counts, delay] = [nothing(), nextDelay];
  return response;
}

export function meter(worker) {
  return {
    fetch(request, env, ctx) {
      if (!isPatched) patch(env);
      isPatched = true;
      const nextDelay = request.headers.get("Meter-Delay");
      return nextDelay ? takeCounts(Number(nextDelay)) : worker.fetch(request, env, watch(ctx));
    },
    async queue(batch, env, ctx) {
      await worker.queue(batch, env, watch(ctx));
      unfinished -= batch.messages.length;
    },
  };
}
