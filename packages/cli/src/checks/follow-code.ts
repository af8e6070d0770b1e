// Follows values through the project's source: variables, imports, calls and classes. It takes
// every branch, and runs nothing.
import { readFileSync, statSync } from "node:fs";
import type * as t from "@babel/types";
import { parseSource } from "../project/source.ts";
import { resolve } from "../upgrade/imports.ts";
import {
  anyOf,
  CONTAINER,
  type Instance,
  memberOf,
  once,
  type Place,
  Scope,
  sqlOf,
  UNKNOWN,
  type Value,
} from "./values.ts";

/** A call of something whose source is not followed. A tagged template is one too. */
export interface OutsideCall {
  name: string;
  callee: Value;
  receiver?: Value;
  input: Value[];
  place: Place;
}

interface Rules {
  /** Whether to look into a file. The exports of any other have only their names. */
  follows(file: string): boolean;
  /** `isRunning` is false for a call at the top of a module. */
  onCall(call: OutsideCall, isRunning: boolean): Value;
}

/** For one function, from one starting point. It bounds the work where calls fan out. */
const MAX_CALLS = 200;
const RETURNED = "return";

const programs = new Map<string, t.Program>();

export function readProgram(file: string): t.Program {
  if (!programs.has(file))
    programs.set(file, parseSource(readFileSync(file, "utf8"), file) as t.Program);
  return programs.get(file) as t.Program;
}

export function nameOf(node?: t.Node | null): string {
  if (node?.type === "PrivateName") return `#${node.id.name}`;
  if (node?.type === "StringLiteral") return node.value;
  return node?.type === "Identifier" ? node.name : "";
}

export const isMember = (node: t.Node): node is t.MemberExpression | t.OptionalMemberExpression =>
  node.type === "MemberExpression" || node.type === "OptionalMemberExpression";

const placeOf = (node: t.Node, { file }: Scope): Place => ({
  file,
  line: node.loc?.start.line ?? 0,
});

function saysContainer(pattern: t.Node): boolean {
  const type =
    "typeAnnotation" in pattern &&
    (pattern.typeAnnotation as t.TSTypeAnnotation | null)?.typeAnnotation;
  const typeName = type && type.type === "TSTypeReference" ? nameOf(type.typeName) : "";
  return typeName === "Container" || nameOf(pattern) === "container";
}

export class CodeFollower {
  readonly #rules: Rules;
  readonly #modules = new Map<string, { scope: Scope; exports: Value }>();
  readonly #active = new Set<t.Node>();
  readonly #calls = new Map<t.Node, number>();
  #isRunning = false;

  constructor(rules: Rules) {
    this.#rules = rules;
  }

  /** Calls the function that `node` gives. `around` are the functions that it is written in. */
  start(file: string, node: t.Node, around: t.Function[], input: Value[] = []): void {
    this.#calls.clear();
    const scope = this.#atTop(() => {
      let inner = this.#module(file).scope;
      for (const it of around) {
        inner = inner.child();
        for (const pattern of it.params) this.#bind(pattern, UNKNOWN, inner);
        if (it.body.type === "BlockStatement") this.#declare(it.body.body, inner);
      }
      return inner;
    });
    this.#isRunning = true;
    this.#evaluate(node, scope).call?.(input);
  }

  /** What a module does as it loads, such as defining a job, is no part of the call that reads it. */
  #atTop<T>(find: () => T): T {
    const wasRunning = this.#isRunning;
    this.#isRunning = false;
    const found = find();
    this.#isRunning = wasRunning;
    return found;
  }

  #import(from: string, specifier: string): Value {
    const file = resolve(from, specifier).find(
      (it) => /\.[jt]sx?$/.test(it) && statSync(it, { throwIfNoEntry: false })?.isFile(),
    );
    if (file && this.#rules.follows(file)) return this.#module(file).exports;
    return { get: (name) => ({ name, isTemplates: !!file }) };
  }

  #module(file: string): { scope: Scope; exports: Value } {
    const known = this.#modules.get(file);
    if (known) return known;
    const { body } = readProgram(file);
    const scope = new Scope(file);
    const found = new Map<string, () => Value>();
    const findExport = (name: string) => anyOf(body.map((it) => this.#exportOf(it, name, scope)));
    const get = (name: string) => {
      if (!found.has(name))
        found.set(
          name,
          once(() => this.#atTop(() => findExport(name))),
        );
      return found.get(name)?.();
    };
    this.#modules.set(file, { scope, exports: { get } });
    this.#declare(body, scope);
    return this.#module(file);
  }

  #exportOf(node: t.Statement, name: string, scope: Scope): Value {
    const from = (source: t.StringLiteral) => this.#import(scope.file, source.value);
    if (node.type === "ExportAllDeclaration") {
      const value = from(node.source).get?.(name);
      return value && !value.name ? value : UNKNOWN;
    }
    if (node.type === "ExportDefaultDeclaration")
      return name === "default" ? this.#evaluate(node.declaration, scope) : UNKNOWN;
    if (node.type !== "ExportNamedDeclaration") return UNKNOWN;
    if (node.declaration) return scope.read(name);
    const it = node.specifiers.find(({ exported }) => nameOf(exported) === name);
    if (!it) return UNKNOWN;
    if (!node.source) return scope.read(nameOf((it as t.ExportSpecifier).local));
    if (it.type !== "ExportSpecifier") return from(node.source);
    return from(node.source).get?.(it.local.name) ?? UNKNOWN;
  }

  /** Defines what `statements` declare, and leaves the work until something is read. */
  #declare(statements: t.Statement[], scope: Scope): void {
    for (const statement of statements) {
      const node = ("declaration" in statement && statement.declaration) || statement;
      if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration")
        scope.define(nameOf(node.id), () => this.#evaluate(node, scope));
      if (node.type === "VariableDeclaration")
        for (const { id, init } of node.declarations) {
          const find = once(() => this.#atTop(() => this.#evaluate(init, scope)));
          if (id.type === "Identifier") scope.define(id.name, find);
          if (id.type === "ObjectPattern")
            for (const it of id.properties.filter((one) => one.type === "ObjectProperty"))
              scope.define(nameOf(it.value), () =>
                memberOf(find(), nameOf(it.key), placeOf(it, scope)),
              );
        }
      if (node.type === "ImportDeclaration")
        for (const it of node.specifiers)
          scope.define(it.local.name, () => {
            const module = this.#import(scope.file, node.source.value);
            if (it.type === "ImportNamespaceSpecifier") return module;
            return module.get?.("imported" in it ? nameOf(it.imported) : "default") ?? UNKNOWN;
          });
    }
  }

  #bind(pattern: t.Node | null, given: Value, scope: Scope): void {
    if (!pattern) return;
    const isOpaque = !given.get && !given.handle;
    const value = isOpaque && saysContainer(pattern) ? CONTAINER : given;
    if (pattern.type === "Identifier") scope.define(pattern.name, () => value);
    if (pattern.type === "RestElement") this.#bind(pattern.argument, value, scope);
    if (pattern.type === "AssignmentPattern")
      this.#bind(
        pattern.left,
        value === UNKNOWN ? this.#evaluate(pattern.right, scope) : value,
        scope,
      );
    if (pattern.type === "ArrayPattern")
      for (const it of pattern.elements) this.#bind(it, value, scope);
    if (pattern.type === "ObjectPattern")
      for (const it of pattern.properties)
        if (it.type === "RestElement") this.#bind(it, value, scope);
        else this.#bind(it.value, memberOf(value, nameOf(it.key), placeOf(it, scope)), scope);
  }

  #function(node: t.Function, outer: Scope): Value {
    const call = (input: Value[]): Value => {
      const count = this.#calls.get(node) ?? 0;
      if (this.#active.has(node) || count > MAX_CALLS) return UNKNOWN;
      this.#calls.set(node, count + 1);
      this.#active.add(node);
      const scope = outer.child();
      scope.define(RETURNED, () => UNKNOWN);
      for (const [at, it] of node.params.entries())
        this.#bind(
          it,
          it.type === "RestElement" ? anyOf(input.slice(at)) : (input[at] ?? UNKNOWN),
          scope,
        );
      const result = this.#evaluate(node.body, scope);
      this.#active.delete(node);
      return node.body.type === "BlockStatement" ? scope.read(RETURNED) : result;
    };
    return { call };
  }

  #class(node: t.Class, outer: Scope): Value {
    const parent = this.#evaluate(node.superClass, outer);
    const addMembers = (self: Instance, scope: Scope, isStatic: boolean) => {
      scope.define("this", () => self);
      for (const it of node.body.body) {
        if (!("key" in it) || !!it.static !== isStatic) continue;
        if (it.type === "ClassMethod" || it.type === "ClassPrivateMethod") {
          const method = this.#function(it, scope);
          if (it.kind !== "set")
            self.fields.set(nameOf(it.key), () =>
              it.kind === "get" ? (method.call?.([]) ?? UNKNOWN) : method,
            );
        } else if ("value" in it && it.value)
          self.fields.set(
            nameOf(it.key),
            once(() => this.#evaluate(it.value, scope)),
          );
      }
      return self;
    };
    const create = (): Instance => {
      const fields: Instance["fields"] = new Map();
      return { fields, get: (key) => fields.get(key)?.() };
    };
    const construct = (input: Value[], self = create()) => {
      // A Service's `this.db` is the container's.
      if (parent.name === "Service" || nameOf(node.id) === "Service") self.isContainer = true;
      if (nameOf(node.id) === "Service") return self;
      parent.construct?.(input, self);
      const inherited = new Map(self.fields);
      const scope = outer.child();
      scope.define("super", () => ({ get: (key) => inherited.get(key)?.() }));
      addMembers(self, scope, false).get?.("constructor")?.call?.(input);
      return self;
    };
    return { ...addMembers(create(), outer.child(), true), construct };
  }

  #object(node: t.ObjectExpression, outer: Scope): Value {
    const scope = outer.child();
    const parts = node.properties.map((it): Value => {
      if (it.type === "SpreadElement") {
        const spread = this.#evaluate(it.argument, outer);
        return { ...sqlOf([spread]), get: spread.get?.bind(spread) };
      }
      const value =
        it.type === "ObjectMethod" ? this.#function(it, scope) : this.#evaluate(it.value, outer);
      return { ...sqlOf([value]), get: (key) => (key === nameOf(it.key) ? value : undefined) };
    });
    const get = (key: string) => parts.map((it) => it.get?.(key)).findLast(Boolean);
    scope.define("this", () => ({ get }));
    return { ...sqlOf(parts), get };
  }

  #call(node: t.CallExpression | t.OptionalCallExpression, scope: Scope): Value {
    const method = isMember(node.callee) ? node.callee : undefined;
    const receiver = method && this.#evaluate(method.object, scope);
    const place = placeOf(method?.property ?? node, scope);
    const key = nameOf(method?.property);
    const callee = receiver ? memberOf(receiver, key, place) : this.#evaluate(node.callee, scope);
    const input = node.arguments.map((it) => this.#evaluate(it, scope));
    if (key === "get" && input[0]?.construct) return input[0].construct([CONTAINER]);
    if (method && key === "push") scope.assign(nameOf(method.object), sqlOf(input));

    // Whatever is given a function is taken to call it, as `map` does with each of its receiver's items.
    const item = !receiver || receiver.isQuery || callee.call ? UNKNOWN : receiver;
    const callbacks = input.flatMap((value, at) => {
      const argument = node.arguments[at];
      if (argument?.type !== "ObjectExpression") return value;
      return argument.properties.flatMap(
        (it) => ("key" in it && value.get?.(nameOf(it.key))) || [],
      );
    });
    const results = this.#isRunning ? callbacks.map((it) => it.call?.([item]) ?? UNKNOWN) : [];
    if (callee.call) return callee.call(input);
    const call = { name: callee.name ?? key, callee, receiver, place };
    return this.#rules.onCall({ ...call, input: [...input, sqlOf(results)] }, this.#isRunning);
  }

  #evaluate(node: t.Node | null | undefined, scope: Scope): Value {
    if (!node) return UNKNOWN;
    const of = (it?: t.Node | null) => this.#evaluate(it, scope);
    switch (node.type) {
      case "Identifier":
        return scope.read(node.name);
      case "ThisExpression":
        return scope.read("this");
      case "Super":
        return scope.read("super");
      case "StringLiteral":
        return { text: node.value };
      case "TemplateLiteral": {
        const values = node.expressions.map(of);
        const text = node.quasis.map((it, at) => `${it.value.cooked}${values[at]?.text ?? " ? "}`);
        return { ...sqlOf(values), text: text.join("").replace(/ \? $/, "") };
      }
      case "TaggedTemplateExpression": {
        const callee = of(node.tag);
        const text = node.quasi.quasis.map((it) => it.value.cooked).join(" ? ");
        const input = [{ ...sqlOf(node.quasi.expressions.map(of)), text }];
        const call = { name: callee.name ?? "", callee, input, place: placeOf(node, scope) };
        return this.#rules.onCall(call, this.#isRunning);
      }
      case "MemberExpression":
      case "OptionalMemberExpression": {
        const object = of(node.object);
        const key = node.computed ? of(node.property).text : nameOf(node.property);
        if (key === undefined) return object;
        return memberOf(object, key, placeOf(node.property, scope));
      }
      case "CallExpression":
      case "OptionalCallExpression":
        return this.#call(node, scope);
      case "NewExpression": {
        const input = node.arguments.map(of);
        return of(node.callee).construct?.(input) ?? UNKNOWN;
      }
      case "ImportExpression":
        return this.#import(scope.file, nameOf(node.source));
      case "AwaitExpression": {
        // A query gives rows, and the template's code gives data. Neither is SQL any more.
        const value = of(node.argument);
        return value.isQuery
          ? UNKNOWN
          : value.get || value.handle
            ? value
            : { ...value, owners: [] };
      }
      case "ArrowFunctionExpression":
      case "FunctionExpression":
      case "FunctionDeclaration":
        return this.#function(node, scope);
      case "ClassDeclaration":
      case "ClassExpression":
        return this.#class(node, scope);
      case "ObjectExpression":
        return this.#object(node, scope);
      case "ConditionalExpression":
        of(node.test);
        return anyOf([of(node.consequent), of(node.alternate)]);
      case "BinaryExpression": {
        const texts = [of(node.left).text, of(node.right).text];
        return node.operator === "+" ? { text: texts.map((it) => it ?? " ? ").join("") } : UNKNOWN;
      }
      case "AssignmentExpression": {
        const value = of(node.right);
        if (!isMember(node.left)) scope.assign(nameOf(node.left), value);
        else
          (of(node.left.object) as Partial<Instance>).fields?.set(
            nameOf(node.left.property),
            () => value,
          );
        return value;
      }
      case "VariableDeclarator":
        this.#bind(node.id, of(node.init), scope);
        return UNKNOWN;
      case "ReturnStatement":
        scope.assign(RETURNED, of(node.argument));
        return UNKNOWN;
      case "ForOfStatement": {
        const inner = scope.child();
        const { left } = node;
        const pattern = left.type === "VariableDeclaration" ? left.declarations[0]?.id : left;
        this.#bind(pattern ?? null, of(node.right), inner);
        this.#evaluate(node.body, inner);
        return UNKNOWN;
      }
      case "BlockStatement": {
        const inner = scope.child();
        this.#declare(node.body, inner);
        for (const it of node.body) this.#evaluate(it, inner);
        return UNKNOWN;
      }
      case "TSAsExpression":
      case "TSSatisfiesExpression":
      case "TSNonNullExpression":
      case "TSInstantiationExpression":
        return of(node.expression);
      default: {
        if (node.type.startsWith("TS")) return UNKNOWN;
        const children = Object.values(node).flat() as (t.Node | null)[];
        const values = children.filter((it) => typeof it?.type === "string").map(of);
        return node.type.endsWith("Statement") ? UNKNOWN : anyOf(values);
      }
    }
  }
}
