// The tests of the template itself, which no project gets.
import { defineConfig } from "vitest/config";
import app from "../../vitest.config.ts";

const [workerd] = (app.test?.projects ?? []) as { test: object }[];

export default defineConfig({
  test: {
    ...app.test,
    projects: [
      {
        ...workerd,
        test: {
          ...workerd?.test,
          include: ["scripts/template/{released,tests/workerd}/*.test.ts"],
        },
      },
      {
        test: {
          name: "template",
          include: ["scripts/template/tests/*.test.ts"],
          testTimeout: 300_000,
          hookTimeout: 120_000,
        },
      },
    ],
  },
});
