import { createServer } from "vite";
import { devTools, readableLogger } from "../lib/dev-tools.ts";
import { prepareLocally } from "../lib/local.ts";
import { sweepAndAnnounce } from "../lib/serve-locally.ts";

export async function dev(port: number): Promise<void> {
  process.env.LOCAL_PORT = String(port);
  const proxy = await prepareLocally();
  const server = await createServer({
    server: { port, strictPort: true, allowedHosts: proxy && [proxy.hostname] },
    customLogger: readableLogger(),
    plugins: [devTools],
  });
  await server.listen();
  await sweepAndAnnounce(port, proxy);
}
