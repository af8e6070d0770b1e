import { run } from "../lib/cli.ts";
import { findDatabase, type Project } from "../lib/cloudflare.ts";
import type { Place } from "./placement.ts";

/** wrangler's flags for where a new database goes. */
export function toFlags(place: Place): string[] {
  return Object.entries(place).flatMap(([flag, value]) => (value ? [`--${flag}`, value] : []));
}

export function createAndMigrate(project: Project, placement: string[], isLive: boolean): void {
  const existing = findDatabase(project);
  if (isLive && !existing)
    throw new Error(
      `${project.name} is deployed, but there is no database named ${project.database}, and a new one would have no users.\nPut the old database_name back. To start empty, run \`npx wrangler d1 create ${project.database}\` first.`,
    );
  const place = placement[1] ?? "the region nearest to this machine";
  if (existing) {
    console.log(`Database: ${existing.name} (${existing.uuid})`);
    if (placement.length > 0) console.log(`It exists already, so it does not move to ${place}.`);
  } else {
    console.log(`Database: ${project.database}, new, in ${place}`);
    run("wrangler", ["d1", "create", project.database, ...placement], { stdio: "pipe" });
  }
  console.log(run("wrangler", ["d1", "migrations", "apply", "DB", "--remote"], { stdio: "pipe" }));
}
