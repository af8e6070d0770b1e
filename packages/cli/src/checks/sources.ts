// Finds the places in the project's source from which the checks start.
import { globSync, readFileSync } from "node:fs";
import type * as t from "@babel/types";
import { walk } from "../project/source.ts";
import { isMember, nameOf, readProgram } from "./follow-code.ts";

export interface Found<Node extends t.Node = t.Node> {
  file: string;
  node: Node;
  /** From the outermost in. */
  ancestors: t.Node[];
}

/** The app's files that have `words` in them, so that the others need not be parsed. */
export function listSources(words: RegExp): string[] {
  return globSync("{app,server}/**/*.{ts,tsx}")
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => !/\/tests\/|\.(test|d)\.tsx?$/.test(file))
    .filter((file) => words.test(readFileSync(file, "utf8")))
    .toSorted();
}

/** Each call in `file` of a method whose name matches. */
export function findMethodCalls(file: string, method: RegExp): Found<t.CallExpression>[] {
  const parents = new Map(walk(readProgram(file)));
  const ancestorsOf = (node: t.Node): t.Node[] => {
    const parent = parents.get(node);
    return parent ? [...ancestorsOf(parent), parent] : [];
  };
  return [...parents.keys()]
    .filter((node) => node.type === "CallExpression")
    .filter(({ callee }) => isMember(callee) && method.test(nameOf(callee.property)))
    .map((node) => ({ file, node, ancestors: ancestorsOf(node) }));
}

export const functionsAround = ({ ancestors }: Found): t.Function[] =>
  ancestors.filter((it): it is t.Function => /Function|Method$/.test(it.type));
