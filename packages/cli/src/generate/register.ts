// Adds lines to the owner's lists. The formatter tidies them afterwards.
import { readFileSync } from "node:fs";
import type { Node, ObjectExpression } from "@babel/types";
import { endOf, findNode, keyOf, parseSource } from "../project/source.ts";

const insert = (text: string, at: number, added: string) =>
  text.slice(0, at) + added + text.slice(at);

function findVariable(text: string, file: string, name: string): Node | undefined {
  return findNode(
    parseSource(text, file),
    (it) => it.type === "VariableDeclarator" && it.id.type === "Identifier" && it.id.name === name,
  );
}

/** `entry` goes last in an array or an object, below any comment. */
function append(text: string, list: Node, entry: string): string {
  const last = (list.type === "ArrayExpression" ? list.elements : propertiesOf(list)).at(-1);
  const end = endOf(list) - 1;
  const added = `${text.slice(0, end).trimEnd()}\n${entry},\n${text.slice(end)}`;
  return last && !/^\s*,/.test(text.slice(endOf(last))) ? insert(added, endOf(last), ",") : added;
}

const propertiesOf = (node: Node) => (node.type === "ObjectExpression" ? node.properties : []);

/** Does nothing if `name` is imported from there already. */
export function addImport(text: string, file: string, name: string, from: string): string {
  const program = parseSource(text, file);
  const imports = (program.type === "Program" ? program.body : []).filter(
    (it) => it.type === "ImportDeclaration",
  );
  const owner = imports.find((it) => it.specifiers.some(({ local }) => local.name === name));
  if (owner?.source.value === from) return text;
  if (owner || findVariable(text, file, name))
    throw new Error(`${file} has something called ${name} already. Choose another name.`);
  const sibling = imports
    .find((it) => it.source.value === from && it.importKind !== "type")
    ?.specifiers.findLast((it) => it.type === "ImportSpecifier");
  if (sibling) return insert(text, endOf(sibling), `, ${name}`);
  const [last, line] = [imports.at(-1), `import { ${name} } from "${from}";`];
  return last ? insert(text, endOf(last), `\n${line}`) : `${line}\n${text}`;
}

/** The text of `file`, with `entry` in the array that its variable `name` holds. */
export function addToList(file: string, name: string, entry: string): string {
  const text = readFileSync(file, "utf8");
  const variable = findVariable(text, file, name);
  const list = variable && findNode(variable, (it) => it.type === "ArrayExpression");
  if (!list) throw new Error(`${file} has no array called ${name}, so ${entry} cannot be added.`);
  return append(text, list, entry);
}

const CONFIG = "cruz.config.ts";
const isObject = (node: Node): node is ObjectExpression => node.type === "ObjectExpression";

/** The text of cruz.config.ts, with the lowest role for each permission. One that it has already stays. */
export function addPermissions(lowestRoles: Record<string, string>): string {
  const text = readFileSync(CONFIG, "utf8");
  const roles = findVariable(text, CONFIG, "roles");
  const object = roles && findNode(roles, isObject);
  const old = object?.properties.find((it) => keyOf(it) === "permissions");
  const list = old?.type === "ObjectProperty" ? old.value : undefined;
  const entries = Object.entries(lowestRoles)
    .filter(([name]) => !list || !propertiesOf(list).some((it) => keyOf(it) === name))
    .map(([name, role]) => `"${name}": ["${role}"]`)
    .join(", ");
  if (list && isObject(list)) return entries ? append(text, list, entries) : text;
  const permissions = `permissions: { ${entries} }`;
  if (object && !old) return append(text, object, permissions);
  if (roles || /export \{[^}]*\broles\b/.test(text))
    throw new Error(
      `The permissions cannot be added, since ${CONFIG} does not list them itself. Write \`export const roles = defineRoles({ permissions: { … } })\` there.`,
    );
  const declared = `${text}\nexport const roles = defineRoles({\n${permissions} });\n`;
  return addImport(declared, CONFIG, "defineRoles", "./server/orgs/define-roles.ts");
}
