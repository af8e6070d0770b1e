import type { Container } from "../container.ts";
import { jobs } from "../schema.ts";

export async function checkHealth(container: Container): Promise<Response> {
  const [d1, kv] = await Promise.allSettled([
    // A real table, so that a database without its migrations is unhealthy too.
    container.db.select({ id: jobs.id }).from(jobs).limit(1),
    container.runtime.env.KV.get("health"),
  ]);
  const checks = { config: true, d1: d1.status === "fulfilled", kv: kv.status === "fulfilled" };
  const ok = checks.d1 && checks.kv;
  return Response.json({ ok, ...checks }, { status: ok ? 200 : 503 });
}
