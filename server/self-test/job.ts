// The job through which `npm run doctor -- --remote` tests the deployed Worker from the inside.
import { isCascadeSmall } from "../account/cascade/cascade.ts";
import { hashPassword } from "../auth/passwords.ts";
import { identities } from "../auth/schema.ts";
import { changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { testRequire } from "../platform/http/health.ts";
import { describeError } from "../platform/log.ts";
import { defineJob, type Job } from "../platform/outbox/job.ts";
import { jobs } from "../platform/schema.ts";

/** In order. The cleanup cron starts the first, and the queue each of the others. None changes any data. */
const STEPS: Record<string, (container: Container) => Promise<unknown>> = {
  cron: async () => {},
  queue: async () => {},
  require: testRequire,
  cascade: (container) => isCascadeSmall(container, identities, ""),
  // Cloudflare tolerates a rare excess of CPU time, so once would prove little.
  hash: (container) => Promise.all([1, 2, 3].map(() => hashPassword(container, "self-test"))),
};

/** Each step leaves its result as a job of its own with no `step`, which does nothing an hour later. */
export const selfTestJob: Job<{ run: string; step?: string }> = defineJob(
  "self-test",
  async ({ run, step = "" }, container, jobId) => {
    const error = await STEPS[step]?.(container).then(
      () => null,
      (thrown: unknown) => describeError(thrown).error,
    );
    if (error === undefined) return;
    const change = changeEnding(container, jobId).add(
      container.db.insert(jobs).values({
        id: `${run} ${step}`,
        name: selfTestJob.name,
        payload: JSON.stringify({ error }),
        attempts: 0,
        createdAt: container.now(),
        runAt: container.inSeconds(3600),
      }),
    );
    const names = Object.keys(STEPS);
    const next = names[names.indexOf(step) + 1];
    await (next ? change.enqueue(selfTestJob, { run, step: next }) : change).commit();
  },
);
