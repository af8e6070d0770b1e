// Features, and the extension points through which they plug into the layers below them.
import type { TRPCCreateRouterOptions } from "@trpc/server";
import type { SQL } from "drizzle-orm";
import type { Config } from "./config.ts";
import type { Declarations } from "./env.ts";

export interface Extension<T = unknown> {
  point: ExtensionPoint<T>;
  value: T;
}

interface Options<T> {
  /** Give it if only one value can count. A second then stops the app from starting, with an error that has this name. */
  onlyOne?: string;
  /** With this, one value counts for each key. */
  keyOf?(value: T): string;
}

/**
 * A place where features plug in, so that lower layers never import them. A feature lists
 * `point.add(value)` among its extensions, and the lower layer calls `runtime.all(point)`.
 */
export class ExtensionPoint<T> {
  readonly options: Options<T>;

  constructor(options: Options<T> = {}) {
    this.options = options;
  }

  add(value: T): Extension<T> {
    return { point: this, value };
  }

  valuesIn(extensions: Extension[]): T[] {
    return extensions.filter((it) => it.point === this).map((it) => it.value as T);
  }
}

/** Throws if a point that takes one value, or one for each key, has two. */
export function requireNoClash(extensions: Extension[]): void {
  const seen = new Map<unknown, Set<string | undefined>>();
  for (const { point, value } of extensions.filter((it) => it.point.options.onlyOne)) {
    const { onlyOne } = point.options;
    const key = point.options.keyOf?.(value);
    const keys = seen.get(point) ?? new Set();
    if (keys.has(key)) {
      throw new Error(
        key === undefined
          ? `${onlyOne} takes one value, and has two. Remove one.`
          : `Two ${onlyOne} are named ${key}. Rename one.`,
      );
    }
    seen.set(point, keys.add(key));
  }
}

export interface FeatureParts {
  /** Each key becomes the first part of its procedures' paths. */
  routers?: TRPCCreateRouterOptions;
  /** Listeners, jobs, schedules, and values for other extension points. */
  extensions?: Extension[];
  /** On `container.settings`. To type them there, extend `Settings`: see docs/configuration.md. */
  variables?: Declarations["variables"];
  /** Subqueries for `auth.session`: fields of `user`, and fields beside it. */
  sessionData?: { user?: Record<string, SQL>; top?: Record<string, SQL> };
}

export type Feature<Parts = FeatureParts> = (config: Config) => Parts;

/** All that a feature adds to the server, for server/features.ts to list. Give a function if it depends on the config. */
export function defineFeature<Parts extends FeatureParts>(
  parts: Parts | Feature<Parts>,
): Feature<Parts> {
  return typeof parts === "function" ? parts : () => parts;
}
