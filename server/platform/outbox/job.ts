// Defines background jobs.
import type { Container } from "../container.ts";
import { ExtensionPoint } from "../extensions.ts";
import type { Json } from "./json.ts";

export interface Job<Payload = unknown> {
  /** Stored with each queued job, so keep it stable. */
  name: string;
  /** For a listener, the event that it listens to. */
  eventType?: string;
  /** May run more than once; `jobId` is the same each time. */
  run(payload: Json<Payload>, container: Container, jobId: string): Promise<void>;
}

export interface JobRequest {
  name: string;
  payload: unknown;
  userId?: string;
  delaySeconds?: number;
  /** Only if the invocation has room for it. Otherwise it is queued. */
  runNow?: boolean;
  isListener?: boolean;
}

export const jobHandlers = new ExtensionPoint<Job>({
  onlyOne: "listeners or jobs",
  keyOf: (job) => job.name,
});

export function defineJob<Payload>(name: string, run: Job<Payload>["run"]): Job<Payload> {
  return { name, run };
}

/** Lets a job say that trying again is pointless, how often to try, or how long to wait first. */
export class JobError extends Error {
  readonly isPermanent: boolean;
  readonly waitSeconds: number;
  readonly maxAttempts: number;

  constructor(
    message: string,
    { isPermanent = false, waitSeconds = 0, maxAttempts = Infinity } = {},
  ) {
    super(message);
    this.isPermanent = isPermanent;
    this.waitSeconds = waitSeconds;
    this.maxAttempts = maxAttempts;
  }
}
