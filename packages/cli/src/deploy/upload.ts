import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { tryRun } from "../lib/cli.ts";
import type { Vars } from "../lib/vars-files.ts";

interface Entry {
  type: string;
  version_id?: string | null;
  targets?: string[];
  code?: number;
}

/** Runs `wrangler deploy`, and gives the Worker's workers.dev URL if it has one. */
export function upload(secrets: Vars, vars: Vars, flags: string[]): string | undefined {
  const folder = mkdtempSync(path.join(tmpdir(), "deploy-"));
  const [secretsFile, report] = [path.join(folder, "secrets.json"), path.join(folder, "report")];
  try {
    writeFileSync(secretsFile, JSON.stringify(secrets));
    writeFileSync(report, "");
    const args = [
      ...Object.entries(vars).flatMap(([name, value]) => ["--var", `${name}:${value}`]),
      ...(Object.keys(secrets).length > 0 ? ["--secrets-file", secretsFile] : []),
    ];
    const { ok } = tryRun("wrangler", ["deploy", ...args, ...flags], {
      stdio: "inherit",
      env: { ...process.env, WRANGLER_OUTPUT_FILE_PATH: report },
    });
    const entries = readFileSync(report, "utf8")
      .split("\n")
      .flatMap((line) => (line ? (JSON.parse(line) as Entry) : []));
    const code = entries.find((it) => it.code)?.code;
    if (!ok) throw new Error(`\`wrangler deploy\` failed${code ? ` [code: ${code}]` : ""}.`);
    // wrangler exits with 0 when one of its questions is answered with no.
    const done = entries.find((it) => it.type === "deploy" && (it.version_id ?? it.targets));
    if (!done) throw new Error("The upload was cancelled, so the new code is not deployed.");
    return done.targets?.find((it) => /^https:\/\/[\w.-]+\.workers\.dev$/.test(it));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
