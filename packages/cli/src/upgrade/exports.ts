// Rewrites one file for an export that has a new name or place.
import type { ExportNamedDeclaration, ImportDeclaration, Node } from "@babel/types";
import MagicString from "magic-string";
import { endOf, isVariable, parseSource, startOf, walk } from "../project/source.ts";
import { resolve, sourceOf, toSpecifier } from "./imports.ts";

/** The export `old` of `from` is now the export `name` of `to`. */
export type ExportMove = Record<"from" | "to" | "old" | "name", string>;

// In these, one word can be both a variable and a property.
const AMBIGUOUS = /^(AssignmentPattern|TS(ParameterProperty|EnumMember|NamedTupleMember))$/;

const isNamed = (node: Node | null | undefined, name: string) =>
  !!node && "name" in node && node.name === name;

/** An identifier's own range takes in its type. */
function putName(edited: MagicString, node: Node, old: string, text: string): void {
  edited.overwrite(startOf(node), startOf(node) + old.length, text);
}

/** Gives a variable a new name, wherever it stands. False if that might change what the file means. */
function renameVariable(root: Node, edited: MagicString, { old, name }: ExportMove): boolean {
  const nodes = [...walk(root)];
  // These name what another file exports.
  const foreign = new Set(
    nodes.flatMap(([it]) => (sourceOf(it) ? [...walk(it)].map(([inner]) => inner) : [])),
  );
  const isTag = (node: Node, parent?: Node) =>
    node.type === "JSXIdentifier" && /^[a-z]/.test(node.name) && !!parent?.type.endsWith("Element");
  const variables = nodes.filter((it) => isVariable(...it) && !isTag(...it));
  const uses = variables.filter(([it]) => isNamed(it, old) && !foreign.has(it));
  if (variables.some(([it]) => isNamed(it, name))) return false;
  if (uses.some(([, parent]) => AMBIGUOUS.test(parent?.type ?? ""))) return false;
  for (const [node, parent] of uses) {
    if (parent?.type === "ExportSpecifier" && parent.local !== node) continue;
    const isShorthand = parent?.type === "ObjectProperty" && parent.shorthand;
    const isExported = parent?.type === "ExportSpecifier" && endOf(parent) === endOf(node);
    putName(
      edited,
      node,
      old,
      isShorthand ? `${old}: ${name}` : isExported ? `${name} as ${old}` : name,
    );
  }
  return true;
}

const isOf = (file: string, node: Node, from: string) =>
  resolve(file, sourceOf(node)?.value ?? "").includes(from);

/** Renames it in `all.old`, `const { old } = await import(…)` and the like. */
function renameMembers(root: Node, edited: MagicString, file: string, move: ExportMove): void {
  const { from, old, name } = move;
  const nodes = [...walk(root)];
  const namespaces = nodes.flatMap(([it, parent]) =>
    it.type === "ImportNamespaceSpecifier" && parent && isOf(file, parent, from)
      ? it.local.name
      : [],
  );
  const isModule = (it?: Node | null) =>
    it?.type === "AwaitExpression"
      ? isOf(file, it.argument, from)
      : namespaces.some((one) => isNamed(it, one));
  function findMember(it: Node): Node | null | undefined {
    if (it.type === "TSImportType") return isOf(file, it, from) ? it.qualifier : undefined;
    if (it.type === "TSQualifiedName") return isModule(it.left) ? it.right : undefined;
    const isMember = "property" in it && "object" in it && !("computed" in it && it.computed);
    return isMember && isModule(it.object) ? it.property : undefined;
  }
  for (const [node] of nodes) {
    const member = findMember(node);
    if (member && isNamed(member, old)) putName(edited, member, old, name);
    if (node.type !== "VariableDeclarator" || node.id.type !== "ObjectPattern") continue;
    for (const it of isModule(node.init) ? node.id.properties : [])
      if (it.type === "ObjectProperty" && !it.computed && isNamed(it.key, old))
        putName(edited, it.key, old, it.shorthand ? `${name}: ${old}` : name);
  }
}

export function moveExport(text: string, file: string, move: ExportMove): string {
  const { from, to, old, name } = move;
  const [root, edited] = [parseSource(text, file), new MagicString(text)];
  const textOf = (it: Node) => text.slice(startOf(it), endOf(it));
  const namesOf = (it: Node) =>
    textOf(it)
      .replace(/^type\s+/, "")
      .split(/\s+as\s+/);

  function moveSpecifier(node: ImportDeclaration | ExportNamedDeclaration): void {
    const specifiers: Node[] = node.specifiers;
    const found = specifiers.find((it) => !/Default/.test(it.type) && namesOf(it)[0] === old);
    if (!found || !node.source) return;
    const alias = namesOf(found)[1];
    const isImport = node.type === "ImportDeclaration";
    const isRenamed = !alias && isImport && old !== name && renameVariable(root, edited, move);
    const local = isRenamed ? name : (alias ?? old);
    const type = /^type\s/.test(textOf(found)) ? "type " : "";
    const specifier = `${type}${name}${local === name ? "" : ` as ${local}`}`;
    const source = JSON.stringify(toSpecifier(file, to, node.source.value));
    if (to === from || specifiers.length === 1) {
      edited.overwrite(startOf(found), endOf(found), specifier);
      if (to !== from) edited.overwrite(startOf(node.source), endOf(node.source), source);
      return;
    }
    const at = specifiers.indexOf(found);
    const [previous, next] = [specifiers[at - 1], specifiers[at + 1]];
    if (next) edited.remove(startOf(found), startOf(next));
    else if (previous?.type === found.type) edited.remove(endOf(previous), endOf(found));
    else edited.remove(startOf(found), text.indexOf("}", endOf(found)));
    const opening = /^\w+(\s+type\b)?/.exec(textOf(node))?.[0];
    const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
    edited.appendLeft(endOf(node), `${lineEnd}${opening} { ${specifier} } from ${source};`);
  }

  if (to === from && file === from) renameVariable(root, edited, move);
  for (const [node] of walk(root))
    if (node.type === "ImportDeclaration" || node.type === "ExportNamedDeclaration")
      if (isOf(file, node, from)) moveSpecifier(node);
  if (to === from) renameMembers(root, edited, file, move);
  return edited.toString();
}

/** Whether a file that `moveExport` has been through takes all of `from`, and may still expect `old` in it. */
export function mayStillUse(text: string, file: string, { from, old }: ExportMove): boolean {
  const nodes = [...walk(parseSource(text, file))];
  const takesAll = (it: Node) =>
    !("specifiers" in it) || !!it.specifiers?.some((one) => /Namespace/.test(one.type));
  const whole = nodes.filter(([it]) => isOf(file, it, from) && takesAll(it));
  const isProperty = ([it, parent]: [Node, Node | undefined]) =>
    isNamed(it, old) && (!isVariable(it, parent) || parent?.type === "TSImportType");
  return whole.some(([it]) => it.type.startsWith("Export") || nodes.some(isProperty));
}
