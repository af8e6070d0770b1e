import { humanChecks } from "../auth/human-check.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { cspSources, type CspSources } from "../platform/http/headers.ts";
import { turnstile } from "./turnstile.ts";
import { turnstileVariables } from "./variables.ts";

const extensions: Extension[] = [
  humanChecks.add(turnstile),
  cspSources.add((container): CspSources => {
    const sources = [container.settings.TURNSTILE_URL];
    return turnstile.isOn(container) ? { "script-src": sources, "frame-src": sources } : {};
  }),
];

export const turnstileFeature = defineFeature({
  extensions,
  variables: turnstileVariables,
});
