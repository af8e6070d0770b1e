import type { ReactNode } from "react";
import { prerenderToNodeStream } from "react-dom/static.node";
import type { EntryContext } from "react-router";

/**
 * Whole pages, so that they work without JavaScript. Node's renderer encodes into one buffer, where the
 * Web one makes a buffer of every attribute.
 */
export async function renderHtml(
  page: ReactNode,
  onError: (error: unknown) => void,
): Promise<Uint8Array<ArrayBuffer>> {
  // With a limit, React would move a large Suspense boundary into place with a script.
  const { prelude } = await prerenderToNodeStream(page, {
    onError,
    progressiveChunkSize: Infinity,
  });
  const chunks: Uint8Array[] = [];
  return new Promise((resolve, reject) => {
    prelude
      .on("data", (chunk: Uint8Array) => chunks.push(chunk))
      .on("end", () => resolve(Buffer.concat(chunks)))
      .on("error", reject);
  });
}

/** The router builds a table of the routes that it is given, for every page. */
export function withMatchedRoutes(context: EntryContext): EntryContext {
  const { manifest, routeDiscovery, staticHandlerContext } = context;
  if (routeDiscovery.mode === "lazy") return context;
  const matched = staticHandlerContext.matches.map(
    ({ route }) => [route.id, manifest.routes[route.id]] as const,
  );
  return { ...context, manifest: { ...manifest, routes: Object.fromEntries(matched) } };
}
