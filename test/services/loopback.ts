import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

export async function listen(listener?) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  const close = () => server.close().closeAllConnections();
  return { server, url: `http://127.0.0.1:${server.address().port}`, close };
}

/** Serves a stand-in for an outside service on a free loopback port. */
export function serve(handle: (request: Request) => Response | Promise<Response>) {
  return listen(async (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    const body = (await text(incoming)) || undefined;
    const response = await handle(
      new Request(`http://${headers.host}${url}`, { method, headers, body }),
    );
    outgoing
      .writeHead(response.status, Object.fromEntries(response.headers))
      .end(await response.text());
  });
}

export async function findFreePort() {
  const { server } = await listen();
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
