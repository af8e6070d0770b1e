import "./scripts/lib/tool-env.ts";
import { cloudflareTest, readD1Migrations } from "@cloudflare/vitest-plugin";
import { defineConfig } from "vitest/config";
import { unstable_readConfig as readConfig } from "wrangler";

const wrangler = readConfig({ config: "wrangler.toml" });

// Bindings of its own, in memory: the tests never see .dev.vars or the local database.
const workerd = cloudflareTest({
  miniflare: {
    compatibilityDate: wrangler.compatibility_date,
    compatibilityFlags: wrangler.compatibility_flags,
    d1Databases: ["DB"],
    kvNamespaces: ["KV"],
    queueProducers: ["JOBS"],
    email: { send_email: [{ name: "EMAIL" }] },
    bindings: { MIGRATIONS: await readD1Migrations("drizzle") },
  },
});

export default defineConfig({
  test: {
    silent: "passed-only",
    maxWorkers: 2,
    reporters: ["default", "./test/reporter.ts"],
    projects: [
      {
        plugins: [workerd],
        test: {
          name: "workerd",
          include: ["{server,test}/**/*.test.ts"],
          globalSetup: "test/start-services.ts",
          setupFiles: "test/setup.ts",
          isolate: false,
          testTimeout: 60_000,
        },
      },
      {
        test: {
          name: "node",
          include: ["{app,scripts,docs}/**/*.test.ts"],
          testTimeout: 180_000,
          hookTimeout: 60_000,
        },
      },
    ],
  },
});
