// Change: commits writes, their conditions and their jobs as one atomic D1 batch.
import { DrizzleQueryError, eq, is, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import type { BatchItem } from "drizzle-orm/batch";
import { SQLiteSelectBase } from "drizzle-orm/sqlite-core";
import type { Container } from "./container.ts";
import { hasRow } from "./db.ts";
import { type AppEvent, listenersOf } from "./events.ts";
import type { Job, JobRequest } from "./outbox/job.ts";
import { stageJob, startJobs } from "./outbox/outbox.ts";
import { jobs } from "./schema.ts";

type Statement = BatchItem<"sqlite">;
type FollowUp = () => Promise<void> | void;
type Refusal = () => Error | Promise<Error>;

const NOTHING_TO_DO = () => new Error("Never thrown.");

/**
 * A batch gives each row as an object, so two columns of one name would merge, and Drizzle would put
 * the rest in the wrong fields. SQLite renames the columns of a subquery.
 */
function withDistinctNames(statement: Statement): Statement {
  if (!is(statement, SQLiteSelectBase)) return statement;
  const select = statement as SQLWrapper;
  const getSQL = () => sql`select * from (${select.getSQL()})`;
  return Object.assign(Object.create(statement) as Statement, { getSQL });
}

/** The batch takes one round trip. Statements run in the order in which they were added. */
export class Change {
  readonly #container: Container;
  readonly #statements: Statement[] = [];
  readonly #refusals: Refusal[] = [];
  readonly #jobs: JobRequest[] = [];
  readonly #followUps: FollowUp[] = [];
  #results: readonly unknown[] = [];

  constructor(container: Container) {
    this.#container = container;
  }

  add(...statements: Statement[]): this {
    this.#statements.push(...statements);
    return this;
  }

  /** Adds a statement, and returns a function that gives its rows after the commit. */
  read<T extends Statement>(statement: T): () => T["_"]["result"] {
    const index = this.#statements.push(withDistinctNames(statement)) - 1;
    return () => this.#results[index];
  }

  /** If `condition` is false at this point in the batch, nothing commits and `refusal()` is thrown. */
  require(condition: SQL, refusal: Refusal): this {
    // D1 has no interactive transactions, but it rolls a batch back when a statement fails. A bad
    // JSON path fails on demand, and the error quotes the path, which tells us which one it was.
    const label = `refusal-${this.#refusals.push(refusal) - 1}`;
    const check = sql`json_extract('{}', case when ${condition} then '$' else ${label} end)`;
    return this.add(this.#container.db.select({ check }).from(sql`(select 1)`));
  }

  /** If `condition` is false at this point in the batch, nothing commits and nothing is thrown. */
  onlyIf(condition: SQL): this {
    return this.require(condition, NOTHING_TO_DO);
  }

  /** Runs `job` in the background after the commit, at least once. */
  enqueue<T>(
    job: Job<T>,
    payload: T,
    options?: Pick<JobRequest, "userId" | "delaySeconds" | "runNow">,
  ): this {
    this.#jobs.push({ name: job.name, payload, ...options });
    return this;
  }

  /** Gives each listener of `event` a job of its own, with a first try before `commit` returns. */
  emit(event: AppEvent): this {
    const userId = event.userId ?? event.identityId;
    for (const { name } of listenersOf(this.#container.runtime.app, event)) {
      this.#jobs.push({ name, payload: event, userId, runNow: true, isListener: true });
    }
    return this;
  }

  /** For work that may be lost, such as filling a cache: a failure is only logged. What must happen belongs in a job. */
  afterCommit(followUp: FollowUp): this {
    this.#followUps.push(followUp);
    return this;
  }

  async commit(): Promise<void> {
    const staged = await Promise.all(
      this.#jobs.map((request) => stageJob(this.#container, request)),
    );
    const [first, ...rest] = [...this.#statements, ...staged.map((job) => job.insert)];
    if (!first) return;
    try {
      this.#results = await this.#container.db.batch([first, ...rest]);
    } catch (error) {
      for (const job of staged) job.release?.();
      const refusal = this.#refusals[Number(/refusal-(\d+)/.exec(String(error))?.[1])];
      if (refusal === NOTHING_TO_DO) return;
      throw refusal ? await refusal() : new DrizzleQueryError("batch", [], error as Error);
    }
    await Promise.all([
      ...this.#followUps.map((it) => this.#follow(it)),
      startJobs(this.#container, staged),
    ]);
  }

  /** Never throws, or the caller would take a saved Change for a failed one. */
  async #follow(followUp: FollowUp): Promise<void> {
    try {
      await followUp();
    } catch (error) {
      this.#container.logError("after_commit.failed", error);
    }
  }
}

/** A Change that ends the running job. It commits only once, however often the job runs. */
export function changeEnding(container: Container, jobId: string): Change {
  const isThisJob = eq(jobs.id, jobId);
  return new Change(container)
    .onlyIf(hasRow(jobs, isThisJob))
    .add(container.db.delete(jobs).where(isThisJob));
}
