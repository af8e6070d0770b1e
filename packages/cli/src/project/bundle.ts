// Builds this package's JavaScript and types, since Node runs no TypeScript under node_modules.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { readSchema } from "./migrations.ts";
import { BUILD_FACTS, type BuildFacts, hashTools, PUBLIC } from "./own-package.ts";
import { readTree } from "./tree.ts";

/** The project has these, and the commands must use its copies. */
const PROJECTS_OWN = ["@playwright/test", "drizzle-orm", "miniflare", "vite", "wrangler"];
const ENTRIES = { ...PUBLIC, main: "main", starter: "starter", template: "project/own-package" };

/** The licence of each library that is in the bundle. */
function listLicences(home: string, inputs: string[]): string {
  const folders = new Set(
    inputs.flatMap((it) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(it)?.[0] ?? []),
  );
  const notices = [...folders].toSorted().map((folder) => {
    const file = readdirSync(path.join(home, folder)).find((it) => /^licen[cs]e/i.test(it));
    const text = file ? readFileSync(path.join(home, folder, file), "utf8") : "See its package.";
    return `## ${folder.replace(/^.*node_modules\//, "")}\n\n${text.trim()}\n`;
  });
  return `# Bundled libraries\n\n${notices.join("\n")}`;
}

/** `root` is the template's repository. */
export async function bundle(root: string, outdir: string): Promise<void> {
  const home = path.resolve(root, "packages/cli");
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: home,
    entryPoints: Object.entries(ENTRIES).map(([out, file]) => ({ out, in: `src/${file}.ts` })),
    outdir: path.resolve(outdir),
    bundle: true,
    splitting: true,
    metafile: true,
    format: "esm",
    platform: "node",
    // `npx` runs it on the machine's own Node.
    target: "node20",
    external: [...PROJECTS_OWN, "*/bundle.ts"],
    // For the libraries that are CommonJS.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
    logLevel: "warning",
  });
  const tsc = fileURLToPath(new URL("bin/tsc", import.meta.resolve("typescript/package.json")));
  const flags =
    "--ignoreConfig --noCheck --declaration --emitDeclarationOnly --allowImportingTsExtensions --module nodenext --rootDir src";
  const sources = Object.values(PUBLIC).map((it) => `src/${it}.ts`);
  execFileSync(
    process.execPath,
    [tsc, ...flags.split(" "), "--outDir", path.resolve(outdir, "types"), ...sources],
    {
      cwd: home,
      stdio: "inherit",
    },
  );
  const template = readTree(root);
  const facts: BuildFacts = { tools: hashTools(template), schema: await readSchema(template) };
  writeFileSync(path.join(outdir, BUILD_FACTS), JSON.stringify(facts));
  writeFileSync(path.join(outdir, "LICENSES.md"), listLicences(home, Object.keys(metafile.inputs)));
}
