import { z } from "zod";
import { binding, type Declarations } from "./platform/env.ts";

/** What this app reads from its environment, beside what the platform and the features do. See docs/configuration.md. */
export const declared = {
  // On `container.settings`. For example:
  // STRIPE_KEY: z.string().meta({ isSecret: true, sample: "sk_test" }),
  variables: {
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
