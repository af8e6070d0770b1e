import { registerHooks } from "node:module";

// For tools that read declarations in Node, such as drizzle-kit. A file that declares something may
// import the Workers runtime for another purpose, which must not stop them.
const NAMES = [
  "DurableObject",
  "WorkerEntrypoint",
  "WorkflowEntrypoint",
  "RpcTarget",
  "EmailMessage",
];
const source = `exports.env = {}; ${NAMES.map((name) => `exports.${name} = class {};`).join("")}`;

registerHooks({
  resolve: (specifier, context, next) =>
    specifier.startsWith("cloudflare:")
      ? { url: specifier, shortCircuit: true }
      : next(specifier, context),
  load: (url, context, next) =>
    url.startsWith("cloudflare:")
      ? { format: "commonjs", source, shortCircuit: true }
      : next(url, context),
});
