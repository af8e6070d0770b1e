import { cloudflareTest, readD1Migrations } from "@cloudflare/vitest-plugin";
import { readBindings, readTestVars } from "cruz/testing";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

const { queueConsumers: _consumers, ...bindings } = readBindings("wrangler.toml");
const classes = { ...bindings.durableObjects, ...bindings.workflows };

// The bindings of wrangler.toml, in memory: the tests never see .dev.vars or the local database.
const workerd = cloudflareTest({
  main: Object.keys(classes).length > 0 ? "server/worker.ts" : undefined,
  miniflare: {
    // The plugin has its own copy of Miniflare's types.
    ...(bindings as object),
    bindings: {
      ...(await readTestVars()),
      MIGRATIONS: await readD1Migrations("drizzle"),
      // Not in test/setup.ts, since `main` loads the config before that runs.
      TEST_OPT_INS: "true",
    },
  },
});

const SLOW = /faults|ownership/;

/** Starts the slow files first, so that none of them is left running alone at the end. */
class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isSlow = (file: TestSpecification) => Number(SLOW.test(file.moduleId));
    return (await super.sort(files)).toSorted((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    silent: "passed-only",
    maxWorkers: 2,
    sequence: { sequencer: SlowFirst },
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
          hookTimeout: 60_000,
        },
      },
      {
        test: {
          name: "node",
          include: ["{app,scripts,docs}/**/*.test.ts"],
          exclude: ["scripts/template"], // template
          testTimeout: 180_000,
          hookTimeout: 60_000,
        },
      },
    ],
  },
});
