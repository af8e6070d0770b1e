import { defineConfig } from "./server/platform/config.ts";

// Every key is optional. docs/configuration.md lists them with their defaults.
export default defineConfig({
  app: { name: "Cruz Starter" },
});
