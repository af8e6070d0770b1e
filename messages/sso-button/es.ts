import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  continueWithSso: "Continuar con SSO",
} satisfies Translation<typeof m>;
