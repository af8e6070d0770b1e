import { existsSync } from "node:fs";
import { parseSync } from "vite";
import { read } from "./markdown.ts";

/** `name` is an export, or a member of an exported class or interface, such as `Change.add`. */
export function isExported(from, name) {
  const inPackage = JSON.parse(read("packages/cli/package.json")).exports[
    from.replace(/^cruz/, ".")
  ];
  const file = inPackage ? `packages/cli/${inPackage}` : from;
  if (!existsSync(file)) return false;
  const [owner, member] = name.split(".");
  const { module, program } = parseSync(file, read(file));
  const entries = module.staticExports.flatMap((it) => it.entries);
  // A feature may add a member to an interface of the platform's.
  const merged = program.body
    .flatMap((it) => (it.type === "TSModuleDeclaration" ? it.body.body : []))
    .find((it) => it.id?.name === owner);
  if (!merged && !entries.some((it) => (it.exportName.name ?? "default") === owner)) return false;
  const declaration =
    merged ?? program.body.find((it) => it.declaration?.id?.name === owner)?.declaration;
  return !member || !!declaration?.body.body.some((it) => it.key?.name === member);
}
