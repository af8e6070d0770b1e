import { run } from "../lib/cli.ts";
import {
  connectToApi,
  create,
  fetchDatabase,
  type Project,
  type RemoteDatabase,
} from "../lib/cloudflare.ts";
import type { Place } from "./placement.ts";

export function requireOldDatabase({ name, database }: Project, existing?: RemoteDatabase): void {
  if (existing) return;
  throw new Error(
    `${name} is deployed, but there is no database named ${database}, and a new one would have no users.\nPut the old database_name back. To start empty, run \`npx wrangler d1 create ${database}\` first.`,
  );
}

export async function createAndMigrate(
  project: Project,
  { location, jurisdiction }: Place,
  existing?: RemoteDatabase,
): Promise<void> {
  const place = location ?? jurisdiction;
  if (existing) {
    console.log(`Database: ${existing.name} (${existing.uuid})`);
    if (place) console.log(`It exists already, so it does not move to ${place}.`);
  } else {
    console.log(
      `Database: ${project.database}, new, in ${place ?? "the region nearest to this machine"}`,
    );
    const database = { name: project.database, primary_location_hint: location, jurisdiction };
    await create(connectToApi(project), "/d1/database", database, () => fetchDatabase(project));
  }
  console.log(run("wrangler", ["d1", "migrations", "apply", "DB", "--remote"], { stdio: "pipe" }));
}
