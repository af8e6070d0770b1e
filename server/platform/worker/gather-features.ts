// Puts together what the features in server/features.ts declare.
import type { Config } from "../config.ts";
import { mergeParts } from "../config/merge-parts.ts";
import { VARIABLE_NAMES } from "../env.ts";
import type { Feature, FeatureParts } from "../extensions.ts";

/** A feature's part is spread after these, and so would replace them unseen. */
const CORE_NAMES = {
  routers: ["auth", "session", "audit", "profile"],
  variables: VARIABLE_NAMES,
  user: "id email emailVerified createdAt deleteAt locale hasPassword name avatarUrl".split(" "),
  top: ["user", "session"],
};

function requireNoCoreName(parts: Partial<Record<keyof typeof CORE_NAMES, object>>): void {
  for (const [key, names] of Object.entries(CORE_NAMES)) {
    const taken = names.find((name) => name in (parts[key as keyof typeof CORE_NAMES] ?? {}));
    if (taken)
      throw new Error(`A feature has ${taken} in its ${key}, and so does the core. Rename it.`);
  }
}

export function gatherFeatures<Features extends readonly Feature[]>(
  features: Features,
  config: Config,
) {
  type Parts = ReturnType<Features[number]>;
  const all: FeatureParts[] = features.map((feature) => feature(config));
  for (const parts of all) requireNoCoreName({ ...parts, ...parts.sessionData });
  const sessionData = all.map((it) => it.sessionData ?? {}) as SessionDataIn<Parts>[];
  return {
    extensions: all.flatMap((it) => it.extensions ?? []),
    routers: mergeParts(all as Parts[], "routers"),
    variables: mergeParts(all as Parts[], "variables"),
    sessionData: { user: mergeParts(sessionData, "user"), top: mergeParts(sessionData, "top") },
  };
}

type SessionDataIn<Parts> = Parts extends { sessionData: infer Data extends object } ? Data : never;
