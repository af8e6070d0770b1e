import { type SQL, sql } from "drizzle-orm";
import { SQLiteSyncDialect } from "drizzle-orm/sqlite-core";
import { ApiError } from "./cloudflare-api.ts";
import { connectToApi, fetchDatabase, readProject } from "./cloudflare.ts";
import { currentEnvironment, envFlag } from "./environment.ts";
import { withLocalBindings } from "./local.ts";
import { migrate } from "./migrate.ts";
import { retryWhileLocked } from "./retry-while-locked.ts";
import { type Needs, requireSchema } from "./schema-check.ts";

/**
 * Runs statements as one atomic batch, and gives the rows of the first. If a remote write
 * committed but its answer was lost, it gives no rows.
 */
export type Batch = <Row>(...statements: SQL[]) => Promise<Row[]>;

function toQuery(statement: SQL): { sql: string; params: unknown[] } {
  const query = new SQLiteSyncDialect().sqlToQuery(statement);
  return { sql: query.sql, params: query.params };
}

export const MARKER_NEEDS: Needs = { throttles: { inserts: "key count resets_at" } };

/** Starts a batch of writes, so that a second copy fails. The cleanup cron deletes the row. */
function markAsSent(): SQL {
  return sql`insert into throttles (key, count, resets_at)
    values (${`batch ${crypto.randomUUID()}`}, 1, ${Date.now() + 3_600_000})`;
}

async function connectRemotely(): Promise<Batch> {
  const project = readProject();
  const callApi = connectToApi(project);
  const database = await fetchDatabase(project);
  if (!database)
    throw new Error(
      `There is no database named ${project.database}. Run \`npm run deploy${envFlag() && " --"}${envFlag()}\` first.`,
    );
  console.log(
    `Database: ${database.name} (${database.uuid}), in ${currentEnvironment() || "production"}`,
  );

  let markerFits: Promise<void> | undefined;
  return async function batch<Row>(...statements: SQL[]): Promise<Row[]> {
    const queries = statements.map(toQuery);
    const marks = queries.every((it) => /^\s*select/i.test(it.sql)) ? [] : [toQuery(markAsSent())];
    if (marks.length > 0) await (markerFits ??= requireSchema(batch, MARKER_NEEDS));
    const answers = await callApi<{ results: Row[] }[]>(
      `/d1/database/${database.uuid}/query`,
      { batch: [...marks, ...queries] },
      { isRepeatable: true },
    ).catch((error: unknown) => {
      if (String(error).includes("UNIQUE constraint failed: throttles.key")) return [];
      if (error instanceof ApiError && error.isForbidden)
        error.message += '\nAn API token needs the account permission "D1: Edit".';
      if (error instanceof ApiError && error.isTemporary && marks.length > 0)
        error.message += "\nThe last write may or may not have been applied.";
      throw error;
    });
    return answers[marks.length]?.results ?? [];
  };
}

/** Lends `work` the local database or, for `--remote`, the deployed one. */
export async function withDatabase<T>(
  isRemote: boolean,
  work: (batch: Batch) => Promise<T>,
): Promise<T> {
  if (isRemote) return work(await connectRemotely());
  return withLocalBindings(async ({ DB }) => {
    await retryWhileLocked(() => migrate(DB));
    return work(async <Row>(...statements: SQL[]) => {
      const prepared = statements.map(toQuery).map((it) => DB.prepare(it.sql).bind(...it.params));
      return (await retryWhileLocked(() => DB.batch<Row>(prepared)))[0]?.results ?? [];
    });
  });
}
