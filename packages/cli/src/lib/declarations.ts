// Loads the parts of the app that only declare things. Vite compiles them, as it does for the Worker.
import path from "node:path";
import { type Plugin, runnerImport } from "vite";
import type { App, Declarations, Parts } from "./app-parts.ts";
import { explainLoadError, loadConfig, requireExports, TOOLS_FILE } from "./app.ts";
import { RUNTIME_CLASSES } from "./runtime-classes.ts";
import type { Vars } from "./vars-files.ts";

const ENTRY = "virtual:app-parts";
const RUNTIME = `export const env = {}; ${RUNTIME_CLASSES.map((it) => `export class ${it} {}`).join("")}`;
/** Files that a Worker can import, and Node cannot. */
const WORKER_MODULE = /\.(wasm(\?module)?|bin|txt|html|sql)$/;

/** With `entry`, that source is the module `ENTRY`. */
export async function loadDeclaration<T>(file: string, entry?: string): Promise<T> {
  const standIns: Plugin = {
    name: "stand-ins",
    enforce: "pre",
    resolveId: (id) => (id.startsWith("cloudflare:") ? "\0runtime" : id === ENTRY ? id : null),
    load(id) {
      if (id === "\0runtime") return RUNTIME;
      if (WORKER_MODULE.test(id)) return 'export default "";';
      return id === ENTRY ? entry : null;
    },
  };
  const options = { plugins: [standIns], logLevel: "silent" as const };
  return (await runnerImport<T>(entry ? ENTRY : `./${file}`, options)).module;
}

/** Loads parts together, so that they share their modules. `wanted` names an export of each. `files` are loaded with them. */
export async function compileParts<Part extends keyof Parts>(
  wanted: {
    [It in Part]: keyof Parts[It] & string;
  },
  files: string[] = [],
): Promise<Pick<Parts, Part> & { files: object[] }> {
  const names = Object.keys(wanted) as Part[];
  const entry = [
    `import tools from ${JSON.stringify(path.resolve(TOOLS_FILE))};`,
    ...names.map((part) => `export const ${part} = await tools.${part}?.();`),
    `export const files = [${files.map((it) => `await import(${JSON.stringify(path.resolve(it))})`).join()}];`,
  ];
  const parts = await loadDeclaration<Parts & { files: object[] }>(
    TOOLS_FILE,
    entry.join("\n"),
  ).catch(explainLoadError);
  for (const part of names) requireExports(part, parts[part], [wanted[part]]);
  return parts;
}

/** What server/env.ts and the features declare. */
export async function loadDeclared(): Promise<Declarations> {
  const parts = await compileParts({ declared: "declared", features: "features" });
  const { variables, bindings } = parts.declared.declared;
  const config = await loadConfig();
  const ofFeatures = parts.features.features.map(
    (feature) => (feature(config) as Partial<Declarations>).variables,
  );
  return { variables: Object.assign({}, ...ofFeatures, variables), bindings };
}

/** The app with its config, for a look at its extensions. */
export async function loadApp(): Promise<App> {
  return (await compileParts({ app: "createApp" })).app.createApp(await loadConfig());
}

/** Throws what the Worker would as it starts, if a point that takes one value has two. */
export async function checkExtensions(): Promise<void> {
  const parts = await compileParts({ app: "createApp", extensions: "requireNoClash" });
  parts.extensions.requireNoClash(parts.app.createApp(await loadConfig()).extensions);
}

export function samplesOf({ variables }: Declarations): Vars {
  return Object.fromEntries(
    Object.entries(variables).flatMap(([name, schema]) => {
      const sample = schema.meta()?.sample;
      return typeof sample === "string" ? [[name, sample]] : [];
    }),
  );
}
