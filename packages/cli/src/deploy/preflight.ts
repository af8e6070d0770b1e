import { ApiError, callApi } from "../lib/cloudflare-api.ts";
import { type Api, connectToApi, type Project, unlessMissing } from "../lib/cloudflare.ts";
// Asks Cloudflare about everything that could stop a deploy, before anything is created.
import { askYesOrNo } from "../lib/prompts.ts";
import { EXPLANATIONS } from "./explanations.ts";

const PERMISSIONS = {
  "/workers/scripts": "Workers Scripts",
  "/d1/database": "D1",
  "/storage/kv/namespaces": "Workers KV Storage",
  "/queues": "Queues",
};

export interface Binding {
  name: string;
  namespace_id?: string;
  bucket_name?: string;
}

/** What the account has already. */
export interface Found {
  /** Undefined if the token may not ask. */
  subdomain?: string;
  /** Those of the Worker with this name, if there is one. */
  bindings?: Binding[];
  hasNewDomain: boolean;
}

const isForbidden = (error: unknown) => error instanceof ApiError && error.isForbidden;

/** The API tells only whether a token may read, so a missing right to write shows later. */
async function findMissingPermissions(api: Api): Promise<string[]> {
  const lacks = [];
  for (const [path, name] of Object.entries(PERMISSIONS))
    if (
      await api(path).then(
        () => false,
        (error) => isForbidden(error) || Promise.reject(error),
      )
    )
      lacks.push(`"${name}: Edit"`);
  if (lacks.length === 0) return [];
  return [
    `The API token lacks the account permission ${lacks.join(" and ")}. Add it at https://dash.cloudflare.com/profile/api-tokens.`,
  ];
}

function findNameProblems({ name, hasOwnDomain }: Project): string[] {
  if (hasOwnDomain || /^(?!-)[a-z\d-]{1,63}(?<!-)$/.test(name)) return [];
  return [
    `${name} cannot be part of a workers.dev URL. Use up to 63 lower-case letters, digits and inner dashes: run \`npm run rename -- my-app\`.`,
  ];
}

/** Undefined if the token may not ask. */
async function findZones(hostname: string): Promise<{ id: string }[] | undefined> {
  const labels = hostname.split(".");
  const names = labels.slice(0, -1).map((_, at) => labels.slice(at).join("."));
  const answers = Promise.all(names.map((it) => callApi<{ id: string }[]>(`/zones?name=${it}`)));
  return answers.then((it) => it.flat()).catch(() => undefined);
}

type Changeset = Record<
  "added" | "updated" | "conflicting",
  { hostname: string; service?: string; modified?: boolean }[]
>;

/** What attaching the custom domains would take away from something else. */
async function inspectDomains(api: Api, { name, domains = [] }: Project) {
  const found = { problems: [] as string[], takeovers: [] as string[], hasNewDomain: false };
  if (domains.length === 0) return found;
  const path = `/workers/scripts/${name}/domains/changeset?replace_state=true`;
  const changes = await api<Changeset>(path, domains, { isRepeatable: true }).catch(() => null);
  found.hasNewDomain = !changes || changes.added.length > 0;
  for (const { hostname } of domains) {
    const [zone] = (await findZones(hostname)) ?? [null];
    if (zone === undefined)
      found.problems.push(
        `${hostname} is in no domain of this Cloudflare login. Add the domain in the dashboard, or take it out of routes in wrangler.toml.`,
      );
    const isIt = (it: { hostname: string }) => it.hostname === hostname;
    const records = async () =>
      zone &&
      callApi<unknown[]>(`/zones/${zone.id}/dns_records?name=${hostname}`).catch(() => null);
    const conflicts = changes?.conflicting.filter(isIt) ?? (await records());
    if (!conflicts)
      found.takeovers.push(
        `${hostname} may have a DNS record, which a token without "DNS: Read" cannot check`,
      );
    else if (conflicts.length > 0) found.takeovers.push(`${hostname} has a DNS record already`);
    if (!changes?.updated.some((it) => isIt(it) && it.modified)) continue;
    const [holder] = await api<{ service: string }[]>(
      `/workers/domains?hostname=${hostname}`,
    ).catch(() => []);
    if (holder?.service !== name)
      found.takeovers.push(
        `${hostname} belongs to the Worker ${holder?.service ?? "of another app"}`,
      );
  }
  return found;
}

function stopAt(problems: string[]): void {
  if (problems.length > 0) throw new Error(`${problems.join("\n")}\nNothing was created.`);
}

export async function preflight(project: Project, mayTakeOver: boolean): Promise<Found> {
  const api = connectToApi(project);
  const problems = [...findNameProblems(project), ...(await findMissingPermissions(api))];
  // Cloudflare wants one even for a custom domain.
  const subdomain = await api<{ subdomain: string }>("/workers/subdomain").then(
    (it) => it.subdomain,
    (error: unknown) => {
      if (!isForbidden(error)) problems.push(unlessMissing(error) ?? EXPLANATIONS[10_063]);
      return undefined;
    },
  );
  const domains = await inspectDomains(api, project);
  stopAt([...problems, ...domains.problems]);

  const settings = `/workers/scripts/${project.name}/settings`;
  const { bindings } = (await api<{ bindings: Binding[] }>(settings).catch(unlessMissing)) ?? {};
  const isOurs = bindings?.some((it) => ["JOBS", "JWT_SECRET"].includes(it.name));
  // Workers Builds creates the Worker before its first build.
  if (bindings && !isOurs && !process.env.WRANGLER_CI_OVERRIDE_NAME)
    domains.takeovers.push(`A Worker named ${project.name} exists, and is not this app`);
  for (const takeover of mayTakeOver ? [] : domains.takeovers)
    if (!(await askYesOrNo(`${takeover}. Replace it?`)))
      stopAt([`${takeover}. If nothing needs it, deploy with --take-over to replace it.`]);
  return { subdomain, bindings, hasNewDomain: domains.hasNewDomain };
}
