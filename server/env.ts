import { z } from "zod";
import { oauthVariables } from "./oauth/variables.ts";
import { oldPasswordsVariables } from "./old-passwords/variables.ts";
import { binding, type Declarations } from "./platform/env.ts";
import { ssoVariables } from "./sso/variables.ts";
import { turnstileVariables } from "./turnstile/variables.ts";

/** What this app reads from its environment, beside the platform's own. See docs/configuration.md. */
export const declared = {
  // On `container.settings`. For example:
  // STRIPE_KEY: z.string().meta({ isSecret: true, sample: "sk_test" }),
  variables: {
    ...oldPasswordsVariables,
    ...turnstileVariables,
    ...oauthVariables,
    ...ssoVariables,
    // Yours go here.
  },
  // On `container.env`. For example:
  // UPLOADS: binding<R2Bucket>(),
  bindings: {
    // Yours go here.
  },
} satisfies Declarations;

declare module "./platform/env.ts" {
  interface Declared extends Readonly<typeof declared> {}
}
