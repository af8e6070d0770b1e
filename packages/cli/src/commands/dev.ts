import { createServer } from "vite";
import { main } from "./lib/cli.ts";
import { devTools, readableLogger } from "./lib/dev-tools.ts";
import { prepareLocally } from "./lib/local.ts";
import { readPort, sweepAndAnnounce } from "./lib/serve-locally.ts";

await main(async () => {
  const port = readPort();
  process.env.LOCAL_PORT = String(port);
  await prepareLocally();
  const server = await createServer({
    server: { port, strictPort: true },
    customLogger: readableLogger(),
    plugins: [devTools],
  });
  await server.listen();
  await sweepAndAnnounce(port);
});
