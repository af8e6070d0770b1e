import { randomInt } from "node:crypto";
import { globSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { test as base, expect } from "@playwright/test";
import { resetFakes } from "#test/fakes.ts";
import { varsFor } from "#test/inherited.ts";
import { startServer } from "./server.ts";
import { Visitor } from "./visitor.ts";

export const test = base.extend({
  /** Variables for the app: `test.use({ vars })`. */
  vars: [{}, { option: true }],

  fakes: [
    async ({}, provide) => {
      const files = globSync("server/*/tests/fakes.ts");
      resetFakes(await Promise.all(files.map((file) => import(pathToFileURL(file).href))));
      await provide();
    },
    { auto: true },
  ],

  /** Starts the app once for each set of variables. */
  serverWith: [
    async ({}, provide) => {
      const servers = {};
      await provide(async (vars) => (servers[JSON.stringify(vars)] ??= await startServer(vars)));
      await Promise.all(Object.values(servers).map((server) => server.close()));
    },
    { scope: "worker" },
  ],

  server: async ({ serverWith, vars }, provide, { file }) => {
    const server = await serverWith({ ...varsFor(file), ...vars });
    await provide(server);
    expect(server.passedLimits.splice(0), "Cloudflare's limits for one invocation").toEqual([]);
  },

  baseURL: ({ server }, provide) => provide(server.url),

  /** Opens a browser with its own cookies and address. Any error in its console fails the test. */
  newVisitor: async ({ browser, javaScriptEnabled }, provide) => {
    const contexts = [];
    const errors = [];
    // Chromium logs the status of every refused form, which is no fault. Nor is a frame that stops
    // Playwright's own scripts.
    const expectedErrors = [
      /responded with a status of 4\d\d/,
      /frame is sandboxed/,
      /ERR_INTERNET_DISCONNECTED/,
    ];
    await provide(async () => {
      const address = `10.${randomInt(256)}.${randomInt(256)}.${randomInt(256)}`;
      const context = await browser.newContext({
        extraHTTPHeaders: { "CF-Connecting-IP": address },
      });
      contexts.push(context);
      context.on("weberror", (error) => errors.push(error.error().message));
      context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      return Object.assign(new Visitor(await context.newPage(), javaScriptEnabled), {
        expectedErrors,
      });
    });
    await Promise.all(contexts.map((context) => context.close()));
    expect(errors.filter((text) => !expectedErrors.some((it) => it.test(text)))).toEqual([]);
  },

  /** Someone who is signed out. */
  visitor: async ({ newVisitor }, provide) => provide(await newVisitor()),

  /** Someone who is signed in, with a verified address. `user.page` is their page. */
  user: async ({ newVisitor }, provide) => provide(await (await newVisitor()).signUp()),
});
