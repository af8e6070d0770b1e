// What an action reads of a form, and what keeps a missing field or a stray form from doing harm.
import { data } from "react-router";
import { m } from "#messages/platform/en.ts";
import type { Api, PageContext } from "../context.server.ts";
import { FORM_MARK } from "./marks.ts";
import { createOnce } from "./once.server.ts";

/** Reads the text of a form's fields. */
export interface Fields {
  /** The last value. If the form has no such field it is "", which no procedure gets as the input `name`. */
  (name: string): string;
  /** Undefined if the form has no such field, which a procedure takes as "leave it as it is". */
  optional(name: string): string | undefined;
  /** Every value, such as the ticked boxes of a group. */
  all(name: string): string[];
  /** Calls `create`. If a double click has just sent the same form, nothing commits and the result is undefined. */
  once<T>(create: () => Promise<T>): Promise<T | undefined>;
}

export function unknownIntent() {
  return data({ message: m.noSuchForm() }, 400);
}

const plainPath = (path: string, base: URL) => URL.parse(path, base)?.pathname.replace(/\/$/, "");

/** Whether a form was meant for another action, going by the names that this one has `asked` for. */
function isStray(sent: URLSearchParams, asked: Set<string>, url: URL): boolean {
  const mark = sent.get(FORM_MARK);
  const hasIntent = !!sent.get("intent");
  if (mark && plainPath(mark, url) === plainPath(url.pathname, url)) return false;
  // A button's `formAction` may share a form with another page, but an intent belongs to one page.
  if (mark && hasIntent) return true;
  const names = [...sent.keys()].filter((name) => !/^(_|reauth|intent$)/.test(name));
  // With no mark and no fields, it may be this action's own checkboxes, all unticked.
  if (names.some((name) => asked.has(name)) || (!mark && names.length === 0)) return false;
  return [...asked].some((name) => !sent.has(name)) || (hasIntent && !asked.has("intent"));
}

/** `input` without the blanks that stand for `missing` fields. */
function withoutBlanks(input: unknown, missing: Set<string>): unknown {
  if (!input || Object.getPrototypeOf(input) !== Object.prototype) return input;
  const entries = Object.entries(input)
    .filter(([name, value]) => !(missing.has(name) && (value === "" || value === null)))
    .map(([name, value]) => [name, withoutBlanks(value, missing)]);
  return Object.fromEntries(entries);
}

type Call = (input?: unknown) => Promise<unknown>;

/** `api`, with each mutation going through `through`. */
export function interceptMutations<T extends object>(
  page: PageContext,
  api: T,
  through: (call: Call, input: unknown) => Promise<unknown>,
  path: string[] = [],
): T {
  const procedures = page.router?._def.procedures as Record<string, { _def: { type: string } }>;
  return new Proxy(api, {
    get(target, key) {
      const inner: unknown = Reflect.get(target, key);
      return typeof inner === "function"
        ? interceptMutations(page, inner, through, [...path, String(key)])
        : inner;
    },
    apply: (target, _this, [input]) =>
      procedures[path.join(".")]?._def.type === "mutation"
        ? through(target as Call, input)
        : (target as Call)(input),
  });
}

/** The `api` and `field` of an action. No mutation runs for a stray form, or gets a missing field as a blank. */
export function openForm(page: PageContext, url: URL, sent: URLSearchParams): [Api, Fields] {
  const [asked, missing] = [new Set<string>(), new Set<string>()];
  function all(name: string): string[] {
    asked.add(name);
    return sent.getAll(name);
  }
  const optional = (name: string) => all(name).at(-1);
  function field(name: string): string {
    if (!sent.has(name)) missing.add(name);
    return optional(name) ?? "";
  }
  const guarded = interceptMutations(page, page.api, async (call, input) => {
    if (isStray(sent, asked, url)) throw unknownIntent();
    return call(withoutBlanks(input, missing));
  });
  const once: Fields["once"] = (create) => createOnce(page.container, sent, create);
  return [guarded, Object.assign(field, { optional, all, once })];
}
