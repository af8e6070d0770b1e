/** The switches of cruz.config.ts. They are constants of the build, so what is off is left out. */
declare const FEATURES: Record<
  "organizations" | "oauth" | "passkeys" | "twoFactor" | "magicLinks",
  boolean
>;
