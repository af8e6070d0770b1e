import { readFileSync, writeFileSync } from "node:fs";
import { connectToApi, create, listAll, type Project } from "../lib/cloudflare.ts";
import type { Binding } from "./preflight.ts";

const BUILT_CONFIG = "build/server/wrangler.json";

/**
 * Gives each KV binding of the build its id, and each R2 binding a name. Otherwise wrangler finds one only through
 * a deployed Worker, so after a failed first upload it would try to create the same one again.
 */
export async function connectNamespaces(project: Project, deployed: Binding[] = []): Promise<void> {
  const api = connectToApi(project);
  const config = JSON.parse(readFileSync(BUILT_CONFIG, "utf8")) as {
    kv_namespaces: { binding: string; id?: string }[];
    r2_buckets?: { binding: string; bucket_name?: string }[];
  };
  const path = "/storage/kv/namespaces";
  const nameFor = (binding: string) =>
    `${project.name}-${binding.toLowerCase().replaceAll("_", "-")}`;
  for (const it of config.r2_buckets ?? [])
    it.bucket_name ??=
      deployed.find(({ name }) => name === it.binding)?.bucket_name ?? nameFor(it.binding);
  for (const it of config.kv_namespaces) {
    const title = nameFor(it.binding);
    const find = async () =>
      (await listAll<{ id: string; title: string }>(api, path)).find((one) => one.title === title);
    it.id ??=
      deployed.find(({ name }) => name === it.binding)?.namespace_id ??
      ((await find()) ?? (await create(api, path, { title }, find))).id;
  }
  writeFileSync(BUILT_CONFIG, JSON.stringify(config));
}
