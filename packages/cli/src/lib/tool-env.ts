import { existsSync } from "node:fs";
import module from "node:module";

// Local work needs no network. Child processes inherit these.
process.env.CLOUDFLARE_CF_FETCH_ENABLED ??= "false";
process.env.WRANGLER_SEND_METRICS ??= "false";
process.env.WRANGLER_HIDE_BANNER ??= "true";
// The scripts start wrangler several times, and compiling it is half of each start.
// `create` runs in a folder that is not ours to write to, and on a Node that may lack the cache.
if (existsSync("node_modules")) {
  process.env.NODE_COMPILE_CACHE ??= `${process.cwd()}/node_modules/.cache/node`;
  module.enableCompileCache?.();
}
