import { copyFileSync, rmSync } from "node:fs";
import { preview } from "vite";
import { buildApp } from "../lib/build-app.ts";
import { readableLogger } from "../lib/dev-tools.ts";
import { prepareLocally } from "../lib/local.ts";
import { sweepAndAnnounce } from "../lib/serve-locally.ts";
import { appendVars, DEV_VARS } from "../lib/vars-files.ts";

export async function servePreview(port: number): Promise<void> {
  const proxy = await prepareLocally();
  buildApp();
  // The Cloudflare plugin reads the local secrets from beside the Worker, once.
  const vars = `build/server/${DEV_VARS}`;
  copyFileSync(DEV_VARS, vars);
  appendVars(vars, { LOCAL_PORT: String(port) });
  await preview({
    preview: { port, strictPort: true, allowedHosts: proxy && [proxy.hostname] },
    customLogger: readableLogger(),
  }).finally(() => rmSync(vars));
  await sweepAndAnnounce(port, proxy);
}
