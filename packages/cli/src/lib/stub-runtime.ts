import { registerHooks } from "node:module";
import { RUNTIME_CLASSES } from "./runtime-classes.ts";

// For tools that read declarations in Node, such as drizzle-kit. A file that declares something may
// import the Workers runtime for another purpose, which must not stop them.
const source = `exports.env = {}; ${RUNTIME_CLASSES.map((name) => `exports.${name} = class {};`).join("")}`;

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
