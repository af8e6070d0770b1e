// Rewrites one file's imports for a file that has moved, or an export that has a new name or place.
import path from "node:path";
import type { ImportSpecifier, Node, StringLiteral } from "@babel/types";
import MagicString from "magic-string";
import { endOf, isVariable, parseSource, startOf, walk } from "../project/source.ts";

const ALIASED = /^(app|messages|server|test)\//;

export const isSource = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file);
export const isPackage = (target: string): boolean => !path.posix.extname(target);

/** The path in the project that an import in `file` names. */
function resolve(file: string, specifier: string): string {
  if (specifier.startsWith(".")) return path.posix.join(path.posix.dirname(file), specifier);
  return specifier.replace(/^#/, "");
}

/** How `file` imports `target`, in the style of `before`. */
function toSpecifier(file: string, target: string, before: string): string {
  if (isPackage(target)) return target;
  if (before.startsWith("#") && ALIASED.test(target)) return `#${target}`;
  return path.posix.relative(path.posix.dirname(file), target).replace(/^(?!\.\.\/)/, "./");
}

function sourceOf(node: Node): StringLiteral | undefined {
  const source = node.type === "TSImportType" ? node.argument : "source" in node && node.source;
  return source && source.type === "StringLiteral" ? source : undefined;
}

export function listImports(text: string, file: string): string[] {
  return [...walk(parseSource(text, file))].flatMap(([node]) => {
    const source = sourceOf(node);
    return source ? resolve(file, source.value) : [];
  });
}

/** `file` itself goes to `moved(file)`, and so does each file that it imports. */
export function moveImports(
  text: string,
  file: string,
  moved: (file: string) => string | undefined,
): string {
  const edited = new MagicString(text);
  const put = (node: Node, value: string) =>
    edited.overwrite(startOf(node) + 1, endOf(node) - 1, value);
  const now = moved(file) ?? file;
  for (const [node] of walk(parseSource(text, file))) {
    // app/routes.ts names each page's file.
    const route =
      file === "app/routes.ts" && node.type === "StringLiteral" && moved(`app/${node.value}`);
    if (route) put(node, path.posix.relative("app", route));
    const source = sourceOf(node);
    if (!source || !/^[.#]/.test(source.value)) continue;
    const old = resolve(file, source.value);
    const target = old.includes("/+types/")
      ? `${path.posix.dirname(now)}/+types/${path.posix.parse(now).name}${path.posix.extname(old)}`
      : (moved(old) ?? old);
    if (target !== old || now !== file) put(source, toSpecifier(now, target, source.value));
  }
  return edited.toString();
}

/** Gives a variable a new name, wherever it stands. False if the file uses that name already. */
function renameVariable(root: Node, edited: MagicString, old: string, name: string): boolean {
  const uses = [...walk(root)].filter(([node, parent]) => isVariable(node, parent));
  const isNamed = (node: Node, it: string) => "name" in node && node.name === it;
  if (uses.some(([node]) => isNamed(node, name))) return false;
  for (const [node, parent] of uses.filter(([it]) => isNamed(it, old))) {
    if (
      parent?.type === "ImportSpecifier" ||
      (parent?.type === "ExportSpecifier" && parent.local !== node)
    )
      continue;
    const isShorthand = parent?.type === "ObjectProperty" && parent.shorthand;
    const isExported = parent?.type === "ExportSpecifier" && isNamed(parent.exported, old);
    edited.overwrite(
      startOf(node),
      endOf(node),
      isShorthand ? `${old}: ${name}` : isExported ? `${name} as ${old}` : name,
    );
  }
  return true;
}

/** The export `old` of `from` is now the export `name` of `to`. */
export function moveExport(
  text: string,
  file: string,
  move: Record<"from" | "to" | "old" | "name", string>,
): string {
  const { from, to, old, name } = move;
  const [root, edited] = [parseSource(text, file), new MagicString(text)];
  if (file === from && to === from) renameVariable(root, edited, old, name);
  for (const [node] of walk(root)) {
    if (node.type !== "ImportDeclaration" && node.type !== "ExportNamedDeclaration") continue;
    if (!node.source || resolve(file, node.source.value) !== from) continue;
    const isImport = node.type === "ImportDeclaration";
    const namesOf = (it: Node) =>
      text
        .slice(startOf(it), endOf(it))
        .replace(/^type\s+/, "")
        .split(/\s+as\s+/);
    const found = (node.specifiers as ImportSpecifier[]).find((it) => namesOf(it)[0] === old);
    if (!found) continue;
    const alias = namesOf(found)[1];
    const isRenamed = !alias && isImport && old !== name && renameVariable(root, edited, old, name);
    const local = isRenamed ? name : (alias ?? old);
    const type = /^type\s/.test(text.slice(startOf(found), endOf(found))) ? "type " : "";
    const specifier = `${type}${name}${local === name ? "" : ` as ${local}`}`;
    const source = JSON.stringify(toSpecifier(file, to, node.source.value));
    if (to === from || node.specifiers.length === 1) {
      edited.overwrite(startOf(found), endOf(found), specifier);
      if (to !== from) edited.overwrite(startOf(node.source), endOf(node.source), source);
    } else {
      const opening = /^\w+(\s+type\b)?/.exec(text.slice(startOf(node)))?.[0];
      edited.remove(
        startOf(found),
        endOf(found) + (/^\s*,\s*/.exec(text.slice(endOf(found)))?.[0].length ?? 0),
      );
      edited.appendLeft(endOf(node), `\n${opening} { ${specifier} } from ${source};`);
    }
  }
  return edited.toString();
}
