// Shares out the calls to D1 and KV that Cloudflare allows one request, queue batch or cron run.
import { type Env, isOnFreePlan } from "../env.ts";

/** What a job may use, with its claim and its end. One with more to do queues the rest. */
export const CALLS_PER_JOB = 30;

// `spare` is for the invocation's own work after its jobs have started.
const PAID = { limit: 1000, spare: 100, perListener: CALLS_PER_JOB };
const FREE = { limit: 50, spare: 5, perListener: 10 };

/** D1 and KV each have a limit. One count for both stays under either. */
export class CallBudget {
  /** What a listener, or a step of the cleanup cron, may use. */
  readonly perListener: number;
  #room: number;

  constructor(env: Env) {
    const plan = isOnFreePlan(env) ? FREE : PAID;
    this.perListener = plan.perListener;
    this.#room = plan.limit - plan.spare;
  }

  /** The calls that are neither made nor reserved. */
  get room(): number {
    return Math.max(0, this.#room);
  }

  spend(calls: number): void {
    this.#room -= calls;
  }

  /** Keeps `calls` for a job until the result is called. Undefined if there is no room. */
  reserve(calls: number): (() => void) | undefined {
    if (calls > this.#room) return undefined;
    this.spend(calls);
    return () => this.spend(-calls);
  }

  /** `binding`, with its calls counted. */
  watch(binding: D1Database): D1Database {
    const watched: Pick<D1Database, "prepare" | "batch"> = {
      prepare: (text) => {
        this.spend(1);
        return binding.prepare(text);
      },
      // Its statements were counted one by one, and are a single call.
      batch: (statements) => {
        this.spend(1 - statements.length);
        return binding.batch(statements);
      },
    };
    return watched as D1Database;
  }
}
