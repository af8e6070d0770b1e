// Cloudflare's limits for one invocation, which the local runtime leaves out or lets the app swallow.
import { AsyncLocalStorage } from "node:async_hooks";

interface Invocation {
  name: string;
  d1: number;
  kv: number;
  isFree: boolean;
  report: (problem: string) => void;
}

const MAX_SQL_BYTES = 100_000;
const MAX_PARAMETERS = 100;

/** What the running Vitest test has passed. Test files share their globals, but not always their modules. */
export const passedLimits = ((globalThis as { passedLimits?: Set<string> }).passedLimits ??=
  new Set());

const current = new AsyncLocalStorage<Invocation>();

/** Counts the calls of `run`, and of the work that it leaves to `waitUntil`. */
export function asInvocation<T>(
  name: string,
  env: { APP_HOST?: unknown },
  report: Invocation["report"],
  run: () => T,
): T {
  return current.run({ name, d1: 0, kv: 0, isFree: !!env.APP_HOST, report }, run);
}

function reject(invocation: Invocation, what: string): never {
  const problem = `${invocation.name} ${what}. See docs/testing.md.`;
  invocation.report(problem);
  throw new Error(problem);
}

/** Throws past the limit, as production does. A batch is one call. */
export function countCall(binding: "d1" | "kv"): void {
  const invocation = current.getStore();
  if (!invocation) return;
  const max = binding === "d1" && invocation.isFree ? 50 : 1000;
  if (++invocation[binding] > max)
    reject(invocation, `made over ${max} calls to ${binding.toUpperCase()}`);
}

export function checkStatement(sql: string, values: unknown[]): void {
  const invocation = current.getStore();
  if (!invocation) return;
  if (Buffer.byteLength(sql) > MAX_SQL_BYTES)
    reject(invocation, `sent over ${MAX_SQL_BYTES} bytes of SQL: ${sql.slice(0, 80)}`);
  if (values.length > MAX_PARAMETERS)
    reject(invocation, `bound over ${MAX_PARAMETERS} values: ${sql.slice(0, 80)}`);
}

type Method = (...args: unknown[]) => unknown;

function watch<T extends object>(
  real: T,
  call: (name: string, run: Method, args: unknown[]) => unknown,
): T {
  return new Proxy(real, {
    get(_, name: string) {
      const value: unknown = Reflect.get(real, name);
      if (typeof value !== "function") return value;
      return (...args: unknown[]) => call(name, value.bind(real) as Method, args);
    },
  });
}

/** For the build that Playwright runs, whose bindings `TestApp` does not watch. */
export function withCountedBindings<Env extends { DB: object; KV: object }>(env: Env): Env {
  const reals = new WeakMap<object, object>();
  function statement(sql: string, real: object): object {
    const watched = watch(real, (name, run, args) => {
      checkStatement(sql, name === "bind" ? args : []);
      if (name === "bind") return statement(sql, run(...args) as object);
      countCall("d1");
      return run(...args);
    });
    reals.set(watched, real);
    return watched;
  }
  const DB = watch(env.DB, (name, run, args) => {
    if (name === "prepare") return statement(args[0] as string, run(...args) as object);
    countCall("d1");
    return name === "batch" ? run((args[0] as object[]).map((it) => reals.get(it))) : run(...args);
  });
  const KV = watch(env.KV, (_name, run, args) => {
    countCall("kv");
    return run(...args);
  });
  return { ...env, DB, KV };
}
