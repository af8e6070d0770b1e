// Takes a feature's own lines out of the files that list features. A line that only looks like one stays.
import path from "node:path";
import type { ImportDeclaration, Node } from "@babel/types";
import type { Feature } from "./features.ts";
import {
  cutNode,
  endOf,
  findNode,
  findSetting,
  isVariable,
  keyOf,
  parseSource,
  startOf,
  walk,
} from "./source.ts";

/** The only files that name a feature, each in whole lines. */
export const REGISTRATION_FILES = [
  "server/features.ts",
  "server/settings.ts",
  "app/routes.ts",
  "cruz.config.ts",
  "test/start-services.ts",
  // For a feature that is wired by hand.
  "server/app.ts",
  "server/env.ts",
  "server/router.ts",
  "server/session-data.ts",
];

function cutSettings(text: string, { name, entries }: Feature): string {
  return [name, ...entries.filter((it) => it.includes("."))].reduce((rest, setting) => {
    const found = findSetting(rest, setting);
    return found ? cutNode(rest, found) : rest;
  }, text);
}

/** The variable with which an expression starts, as `a` does in `(await a(b)).c`. */
function headOf(node: Node): string {
  if (node.type === "Identifier") return node.name;
  if (node.type === "CallExpression") return headOf(node.callee);
  if (node.type === "MemberExpression") return headOf(node.object);
  return node.type === "AwaitExpression" ? headOf(node.argument) : "";
}

const isListed = (node: Node, root: Node): boolean =>
  !!findNode(
    root,
    (it) => it.type === "ArrayExpression" && it.elements.some((one) => one === node),
  );

function cutAll(
  text: string,
  file: string,
  isOurs: (node: Node, root: Node, text: string) => boolean,
): string {
  const root = parseSource(text, file);
  const found = findNode(root, (node) => isOurs(node, root, text));
  return found ? cutAll(cutNode(text, found), file, isOurs) : text;
}

export function unregister(text: string, file: string, feature: Feature): string {
  if (file === "cruz.config.ts") return cutSettings(text, feature);
  const { name, folder, entries, paths } = feature;
  const sources = [`server/${folder}`, ...paths].map(
    (it) => `./${path.posix.relative(path.posix.dirname(file), it)}/`,
  );
  const isItsImport = (node: Node): node is ImportDeclaration =>
    node.type === "ImportDeclaration" &&
    sources.some((it) => `${node.source.value}/`.startsWith(it));
  const namesIn = (node: Node) =>
    isItsImport(node) ? node.specifiers.map((it) => it.local.name) : [];
  const imported = [...walk(parseSource(text, file))].flatMap(([node]) => namesIn(node));
  const leadsToIt = (node: Node) =>
    node.type === "StringLiteral"
      ? path.posix.normalize(node.value).startsWith(`routes/${folder}/`)
      : imported.includes(headOf(node));

  const rest = cutAll(text, file, (node, root, source) => {
    if (node.type === "Identifier")
      return imported.includes(node.name) && entries.includes(node.name) && isListed(node, root);
    if (node.type === "ObjectProperty") {
      // One of its keys, whose value is one of its exports, or which held nothing else.
      const isEmpty = node.value.type === "ObjectExpression" && node.value.properties.length === 0;
      return (
        entries.includes(keyOf(node) ?? "") && (isEmpty || imported.includes(headOf(node.value)))
      );
    }
    if (node.type !== "SpreadElement") return false;
    const head = headOf(node.argument);
    const [first] = node.argument.type === "CallExpression" ? node.argument.arguments : [];
    if (head !== "whenEnabled" || !first) return entries.includes(head) && imported.includes(head);
    return (
      source.slice(startOf(first), endOf(first)) === `config.${name}` && !!findNode(node, leadsToIt)
    );
  });

  // An import that the owner's lines still use stays, so that `feature:remove` names the file.
  return cutAll(rest, file, (node, root) => {
    const names = namesIn(node);
    const isUse = ([it, parent]: [Node, Node | undefined]) =>
      isVariable(it, parent) && names.includes(headOf(it)) && !parent?.type.startsWith("Import");
    return names.length > 0 && ![...walk(root)].some(isUse);
  });
}
