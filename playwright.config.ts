import { defineConfig } from "@playwright/test";
import { findBrowser } from "cruz/browser";

export default defineConfig({
  testDir: "e2e",
  workers: 2,
  fullyParallel: true,
  timeout: 120_000,
  expect: { timeout: 15_000 },
  forbidOnly: true,
  reporter: "list",
  use: {
    launchOptions: {
      executablePath: findBrowser(),
      args: [
        // Tests talk to loopback only.
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
        // Fewer processes and less drawing, which saves a quarter of the time on two cores.
        "--disable-features=RenderDocument,ProactivelySwapBrowsingInstance,SpareRendererForSitePerProcess,PaintHolding,Translate,AutofillServerCommunication,OptimizationHints,WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI",
        "--disable-site-isolation-trials",
        "--disable-gpu",
        "--disable-software-rasterizer",
      ],
    },
    actionTimeout: 15_000,
    screenshot: "only-on-failure",
  },
  projects: [
    { name: "js" },
    { name: "no-js", use: { javaScriptEnabled: false }, grepInvert: /@js/ },
  ],
});
