// Reads the features' tests/access.ts without running them, since they may import what only Vitest has.
import { globSync } from "node:fs";
import { findNode, keyOf } from "../project/source.ts";
import { nameOf, readProgram } from "./follow-code.ts";

function listKeys(file: string): (string | undefined)[] {
  const access = findNode(
    readProgram(file),
    (it) => it.type === "VariableDeclarator" && nameOf(it.id) === "access",
  );
  let value = access?.type === "VariableDeclarator" ? access.init : undefined;
  while (value?.type === "TSAsExpression" || value?.type === "TSSatisfiesExpression")
    value = value.expression;
  return value?.type === "ObjectExpression" ? value.properties.map(keyOf) : [undefined];
}

/** The procedures that have an entry. Undefined if a file computes its keys, which only the test can follow. */
export function listAccessEntries(): string[] | undefined {
  const keys = globSync("server/*/tests/access.ts").flatMap(listKeys);
  return keys.every((it) => it !== undefined) ? keys.map((it) => it.replace(/,.*/, "")) : undefined;
}
