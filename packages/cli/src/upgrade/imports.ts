// Rewrites one file's imports for a file that has moved.
import path from "node:path";
import type { Node, StringLiteral } from "@babel/types";
import MagicString from "magic-string";
import { endOf, parseSource, startOf, walk } from "../project/source.ts";

const ALIASED = /^(app|messages|server|test)\//;
const EXTENSION = /\.[cm]?[jt]sx?$/;
const TYPES = "+types/";

export const isSource = (file: string): boolean => EXTENSION.test(file);
/** These name each page's file, by its path from app/. */
export const listsRoutes = (file: string): boolean =>
  /^app\/(routes\/[^/]+\/)?routes\.ts$/.test(file);
export const isPackage = (target: string): boolean => /^cruz(\/|$)/.test(target);

/** The files of the project that an import in `file` may name, since it can leave out the extension. */
export function resolve(file: string, specifier: string): string[] {
  if (!/^[.#]/.test(specifier)) return [];
  const bare = specifier.replace(/\?.*/, "");
  const named = bare.startsWith("#")
    ? bare.slice(1)
    : path.posix.join(path.posix.dirname(file), bare);
  if (/\.tsx?$/.test(named)) return [named];
  const stem = named.replace(/\.js$/, "");
  return [named, ...[".ts", ".tsx", "/index.ts", "/index.tsx"].map((end) => stem + end)];
}

/** How `file` imports `target`, in the style of `before`. */
export function toSpecifier(file: string, target: string, before: string): string {
  if (isPackage(target)) return target;
  const [, bare = "", query = ""] = /^([^?]*)(.*)/.exec(before) ?? [];
  const whole =
    before.startsWith("#") && ALIASED.test(target)
      ? `#${target}`
      : path.posix.relative(path.posix.dirname(file), target).replace(/^(?!\.\.\/)/, "./");
  if (bare.endsWith(".js")) return whole.replace(/\.tsx?$/, ".js") + query;
  return (isSource(bare) ? whole : whole.replace(/\.tsx?$/, "")) + query;
}

/** The path in an import or re-export of any kind, or in `vi.mock`. */
export function sourceOf(node: Node): StringLiteral | undefined {
  const isMock =
    node.type === "CallExpression" &&
    node.callee.type === "MemberExpression" &&
    node.callee.object.type === "Identifier" &&
    node.callee.object.name === "vi";
  const named = node.type === "TSImportType" ? node.argument : "source" in node && node.source;
  const source = isMock ? node.arguments[0] : named;
  return source && source.type === "StringLiteral" ? source : undefined;
}

export function listImports(text: string, file: string): string[] {
  return [...walk(parseSource(text, file))].flatMap(([node]) =>
    resolve(file, sourceOf(node)?.value ?? ""),
  );
}

/** React Router generates ./+types/NAME.ts beside each page. */
function typesOf(page: string): string {
  const { dir, name } = path.posix.parse(page);
  return `${dir}/${TYPES}${name}.ts`;
}

/** The text of `file`, once the file `from` is at `to`. It may be that very file. */
export function moveImports(text: string, file: string, from: string, to: string): string {
  const edited = new MagicString(text);
  const put = (node: Node, value: string) =>
    edited.overwrite(startOf(node) + 1, endOf(node) - 1, value);
  const now = file === from ? to : file;
  for (const [node] of walk(parseSource(text, file))) {
    const isRoute = listsRoutes(file) && node.type === "StringLiteral";
    if (isRoute && path.posix.join("app", node.value) === from)
      put(node, path.posix.relative("app", to));
    const source = sourceOf(node);
    const old = resolve(file, source?.value ?? "");
    if (!source || !old[0]) continue;
    const target = old.includes(from) ? to : old.includes(typesOf(from)) && typesOf(to);
    if (target || (now !== file && source.value.startsWith(".")))
      put(source, toSpecifier(now, target || old[0], source.value));
  }
  return edited.toString();
}
