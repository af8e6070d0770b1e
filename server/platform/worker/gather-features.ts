// Puts together what the features in server/features.ts declare.
import type { Config } from "../config.ts";
import { mergeParts } from "../config/merge-parts.ts";
import type { Feature, FeatureParts } from "../extensions.ts";

export function gatherFeatures<Features extends readonly Feature[]>(
  features: Features,
  config: Config,
) {
  type Parts = ReturnType<Features[number]>;
  const all: FeatureParts[] = features.map((feature) => feature(config));
  const sessionData = all.map((it) => it.sessionData ?? {}) as SessionDataIn<Parts>[];
  return {
    extensions: all.flatMap((it) => it.extensions ?? []),
    routers: mergeParts(all as Parts[], "routers"),
    variables: mergeParts(all as Parts[], "variables"),
    sessionData: { user: mergeParts(sessionData, "user"), top: mergeParts(sessionData, "top") },
  };
}

type SessionDataIn<Parts> = Parts extends { sessionData: infer Data extends object } ? Data : never;
