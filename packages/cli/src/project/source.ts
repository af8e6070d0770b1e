// Finds and cuts parts of the owner's source, with a parser, and leaves every other byte as it is.
import { parse } from "@babel/parser";
import type { Node, ObjectExpression, ObjectProperty } from "@babel/types";

export const startOf = (node: Node): number => node.start ?? 0;
export const endOf = (node: Node): number => node.end ?? 0;

export function parseSource(text: string, file: string): Node {
  try {
    const plugins = file.endsWith("x")
      ? (["typescript", "jsx"] as const)
      : (["typescript"] as const);
    const options = { errorRecovery: true, attachComment: false, createImportExpressions: true };
    return parse(text, { ...options, sourceType: "module", plugins: [...plugins] }).program;
  } catch (cause) {
    throw new Error(`Fix the syntax of ${file} first: ${(cause as Error).message}`, { cause });
  }
}

/** Every node in and under `node`, outer ones first, each with its parent. */
export function* walk(
  node: Node,
  parent?: Node,
): Generator<[node: Node, parent: Node | undefined]> {
  yield [node, parent];
  for (const child of Object.values(node).flat() as (Node | null)[])
    if (typeof child?.type === "string") yield* walk(child, node);
}

export function findNode<T extends Node>(
  root: Node,
  matches: (node: Node) => node is T,
): T | undefined;
export function findNode(root: Node, matches: (node: Node) => boolean): Node | undefined;
export function findNode(root: Node, matches: (node: Node) => boolean): Node | undefined {
  for (const [node] of walk(root)) if (matches(node)) return node;
  return undefined;
}

export function keyOf(node: Node): string | undefined {
  if (node.type !== "ObjectProperty" || node.computed) return undefined;
  if (node.key.type === "Identifier") return node.key.name;
  return node.key.type === "StringLiteral" ? node.key.value : undefined;
}

/** Whether an identifier names a variable, and not a property. */
export function isVariable(node: Node, parent?: Node): boolean {
  if (node.type !== "Identifier" && node.type !== "JSXIdentifier") return false;
  const { key, property, right, name, computed } = (parent ?? {}) as Record<string, unknown>;
  const isMember = parent?.type === "TSQualifiedName" ? right === node : property === node;
  return (
    !!computed || !(key === node || isMember || (parent?.type === "JSXAttribute" && name === node))
  );
}

/** `text` without an entry of a list and its comma, and without their lines if it had those to itself. */
export function cutNode(text: string, node: Node): string {
  const [before, after] = [
    text.slice(0, startOf(node)),
    text.slice(endOf(node)).replace(/^\s*,/, ""),
  ];
  const isWholeLines = /(^|\n)[ \t]*$/.test(before) && /^\r?\n/.test(after);
  return isWholeLines
    ? before.replace(/[ \t]*$/, "") + after.replace(/^\r?\n/, "")
    : before + after.replace(/^ /, "");
}

const isObject = (node: Node): node is ObjectExpression => node.type === "ObjectExpression";
const firstObjectIn = (node?: Node): ObjectExpression | undefined =>
  node && findNode(node, isObject);

/** The object of all settings in cruz.config.ts. */
function findSettings(text: string): ObjectExpression | undefined {
  const call = findNode(
    parseSource(text, "cruz.config.ts"),
    (it) =>
      it.type === "CallExpression" &&
      it.callee.type === "Identifier" &&
      it.callee.name === "defineConfig",
  );
  return firstObjectIn(call);
}

/** A setting such as `quotas.apiKeys`. */
export function findSetting(text: string, setting: string): ObjectProperty | undefined {
  const inside = (parent: Node | undefined, key: string) =>
    firstObjectIn(parent)?.properties.find((it) => keyOf(it) === key);
  return setting.split(".").reduce<Node | undefined>(inside, findSettings(text)) as
    | ObjectProperty
    | undefined;
}

/** cruz.config.ts with the setting `section.key` as `value`, which is source. */
export function setSetting(config: string, section: string, key: string, value: string): string {
  const put = (start: number, end: number, text: string) =>
    config.slice(0, start) + text + config.slice(end);
  const old = findSetting(config, `${section}.${key}`)?.value;
  if (old) return put(startOf(old), endOf(old), value);
  const found = findSetting(config, section);
  const object = found ? firstObjectIn(found) : findSettings(config);
  if (!object) throw new Error(`Set ${section}.${key} to ${value} in cruz.config.ts yourself.`);
  const at = startOf(object) + 1;
  const lineEnd = config.includes("\r\n") ? "\r\n" : "\n";
  return put(
    at,
    at,
    found ? ` ${key}: ${value},` : `${lineEnd}  ${section}: { ${key}: ${value} },`,
  );
}

export const switchOn = (config: string, name: string): string =>
  setSetting(config, name, "enabled", "true");
