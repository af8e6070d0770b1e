// Measures what row security adds to a query. Local D1 runs in the Worker's process, so this includes SQLite's work.
import path from "node:path";
import { buildApp } from "../packages/cli/src/lib/build-app.ts";
import { main, run } from "../packages/cli/src/lib/cli.ts";
import { median } from "./median.ts";
import { databaseOf, plainWorker, startWorkerd } from "./workerd.ts";

const ROUNDS = 200;

async function msPerQuery(url: URL): Promise<number> {
  const start = performance.now();
  const queries = Number(await (await fetch(url)).text());
  return (performance.now() - start) / queries;
}

await main(async () => {
  buildApp();
  const flags = [
    "--config",
    "bench/workers/wrangler.toml",
    "--outdir",
    path.resolve("bench/workers/build"),
  ];
  run("wrangler", ["deploy", "bench/workers/row-security.ts", "--dry-run", ...flags], {
    stdio: "pipe",
  });
  const workerd = startWorkerd([
    plainWorker("rows", "bench/workers/build/row-security.js", "rows"),
  ]);
  try {
    await (
      await databaseOf(workerd, "rows")
    ).exec(`create table books (id integer primary key, user_id text, title text)
      create index books_user on books (user_id)
      with recursive it(n) as (select 1 union all select n + 1 from it where n < 20000) insert into books select n, n % 100, 'Book' from it`);
    const base = await workerd.unsafeGetDirectURL("rows");
    for (const name of ["row", "page", "update"]) {
      const times = { plain: [] as number[], scoped: [] as number[] };
      for (let round = 0; round < ROUNDS; round++)
        for (const handle of round % 2
          ? (["plain", "scoped"] as const)
          : (["scoped", "plain"] as const))
          times[handle].push(await msPerQuery(new URL(`/${handle}/${name}`, base)));
      const ratio = median(times.scoped.map((ms, round) => ms / times.plain[round]!));
      console.log(
        `${name}: ${median(times.plain).toFixed(2)} ms by hand, and ctx.db adds ${((ratio - 1) * 100).toFixed(1)}%`,
      );
    }
  } finally {
    await workerd.dispose();
  }
});
