import { expect, onTestFinished, test, vi } from "vitest";
import { startServer } from "../../../e2e/server.ts";
import { checkSite } from "../../../packages/cli/src/doctor/site.ts";

test("doctor --remote passes the built app, and fails one that is served over HTTP", async () => {
  const mail = { EMAIL_PROVIDER: "cloudflare", EMAIL_FROM: "app@example.com" };
  async function failuresAt(APP_URL, vars) {
    const { miniflare, close } = await startServer({ APP_URL, ...vars });
    onTestFinished(close);
    vi.stubGlobal("fetch", (url, init) => miniflare.dispatchFetch(url, init));
    const log = vi.spyOn(console, "log").mockClear();
    await checkSite(APP_URL, {});
    vi.unstubAllGlobals();
    process.exitCode = 0;
    return log.mock.calls.join("\n").match(/(?<=^FAIL +)\S.*/gm);
  }
  expect(await failuresAt("https://app.example.com", mail)).toBeNull();
  expect(await failuresAt("http://localhost", {})).toEqual([
    "HTTPS",
    "Security headers",
    "Cookie flags",
    "The mailbox is hidden",
  ]);
});
