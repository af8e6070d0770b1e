// The health check at /api/health, which tests D1, KV and the settings.
import { sql } from "drizzle-orm";
// oxlint-disable-next-line no-restricted-imports -- the list of migrations is no feature
import journal from "../../../drizzle/meta/_journal.json" with { type: "json" };
import { Change } from "../change.ts";
import type { Container } from "../container.ts";
import { isOnFreePlan } from "../env.ts";
import { EXPECT_HEADER, findDifferences } from "./expectations.ts";

/** Every guard depends on the wording of an error of D1's, which could differ or change. This throws if it has. */
export async function testRequire(container: Container): Promise<void> {
  const refusal = new Error("refused");
  const change = new Change(container).require(sql`false`, () => refusal);
  const outcome: unknown = await change.commit().catch((error: unknown) => error);
  if (outcome !== refusal) throw outcome ?? new Error("It committed.");
}

async function findDatabaseProblem(container: Container): Promise<string | undefined> {
  const applied = await container.db.all<{ name: string }>(sql`select name from d1_migrations`);
  const pending = journal.entries.filter(
    ({ tag }) => !applied.some((it) => it.name === `${tag}.sql`),
  );
  if (pending.length > 0) return `Migrations that are not applied: ${pending.length}.`;
  return testRequire(container).then(
    () => undefined,
    () => "A failed Change.require is not recognised.",
  );
}

export async function checkHealth(container: Container, headers?: Headers): Promise<Response> {
  const { env } = container;
  const [problem, kv] = await Promise.all([
    findDatabaseProblem(container).catch(() => "D1 did not answer, or has no migrations."),
    isOnFreePlan(env) ||
      env.KV.get("health").then(
        () => true,
        () => false,
      ),
  ]);
  const differs = findDifferences(headers?.get(EXPECT_HEADER) ?? "", env);
  const checks = { config: differs.length === 0, d1: !problem, kv };
  const ok = Object.values(checks).every(Boolean);
  return Response.json(
    { ok, ...checks, ...(!ok && { problem, differs }) },
    { status: ok ? 200 : 503 },
  );
}
