// Where the database goes, and how the Worker comes to run beside it.
import { readFileSync, writeFileSync } from "node:fs";
import { connectToApi, type Project, type RemoteDatabase } from "../lib/cloudflare.ts";
import { currentEnvironment } from "../lib/environment.ts";

export interface Place {
  location?: string;
  jurisdiction?: string;
}

/** Cloudflare places a Worker by a cloud's region, so each of D1's has one near its middle. */
const REGIONS: Record<keyof Place, Record<string, string>> = {
  location: {
    weur: "aws:eu-central-1",
    eeur: "gcp:europe-central2",
    apac: "aws:ap-southeast-1",
    oc: "aws:ap-southeast-2",
    wnam: "aws:us-west-1",
    enam: "aws:us-east-1",
  },
  jurisdiction: { eu: "aws:eu-central-1", fedramp: "aws:us-east-1", us: "aws:us-east-1" },
};

export function readPlace({ location, jurisdiction }: Place): Place {
  if (location && jurisdiction)
    throw new Error("Give --location or --jurisdiction: a jurisdiction overrides a location.");
  for (const [flag, value] of [
    ["location", location],
    ["jurisdiction", jurisdiction],
  ] as const) {
    const choices = Object.keys(REGIONS[flag]);
    if (value !== undefined && !choices.includes(value))
      throw new Error(`--${flag} is one of ${choices.join(", ")}.`);
  }
  return { location, jurisdiction };
}

export async function findPlace(project: Project, database: RemoteDatabase): Promise<Place> {
  const [answer] = await connectToApi(project)<{ meta?: { served_by_region?: string } }[]>(
    `/d1/database/${database.uuid}/query`,
    { sql: "select 1" },
    { isRepeatable: true },
  );
  const location = answer?.meta?.served_by_region?.toLowerCase();
  return { location, jurisdiction: database.jurisdiction ?? undefined };
}

/** Writes `placement` into wrangler.toml, so that later deploys keep it. One that the owner wrote stays. */
export function placeWorker(project: Project, { location = "", jurisdiction = "" }: Place): void {
  const region = REGIONS.location[location] ?? REGIONS.jurisdiction[jurisdiction];
  if (!region) return;
  const environment = currentEnvironment();
  const toml = readFileSync("wrangler.toml", "utf8");
  const heading = environment ? `[env.${environment}]` : "name";
  const lines = toml.split(/(?<=\n)/);
  const at = lines.findIndex((line) => line.trimStart().startsWith(heading));
  const setting = `placement = { region = "${region}" }`;
  if (at < 0) throw new Error(`Add ${setting} under ${heading} in wrangler.toml.`);
  const isOurs = Object.values(REGIONS.location).some(
    (it) => lines[at + 1]?.trim() === `placement = { region = "${it}" }`,
  );
  if (project.hasOwnPlacement && !isOurs) return;
  lines.splice(at + 1, Number(isOurs), setting + (toml.includes("\r\n") ? "\r\n" : "\n"));
  writeFileSync("wrangler.toml", lines.join(""));
  console.log(`The Worker will run beside the database: wrangler.toml now has ${setting}.`);
}
