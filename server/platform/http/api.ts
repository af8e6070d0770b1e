import type { AnyTRPCRouter } from "@trpc/server";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { AppError } from "../errors.ts";
import type { RequestContext } from "../trpc.ts";

export const API_PATH = "/api/trpc";
const MAX_BATCH_CALLS = 10;

export async function serveApi(
  router: AnyTRPCRouter,
  request: Request,
  context: RequestContext,
): Promise<Response> {
  // No HTML form can send JSON, which is a second defence against cross-site posts.
  const isJson = request.headers.get("Content-Type")?.startsWith("application/json");
  if (request.method === "POST" && !isJson) {
    const message = "Send the input as JSON, with Content-Type: application/json.";
    throw new AppError("UNSUPPORTED_MEDIA_TYPE", "UNSUPPORTED_MEDIA_TYPE", message);
  }
  const response = await fetchRequestHandler({
    endpoint: API_PATH,
    router,
    req: request,
    maxBatchSize: MAX_BATCH_CALLS,
    createContext: () => context,
    responseMeta({ errors }) {
      const waits = errors.map((it) => (it instanceof AppError && it.data.retryAfterSeconds) || 0);
      const wait = Math.max(0, ...waits);
      return wait ? { headers: { "Retry-After": String(wait) } } : {};
    },
  });
  // A streaming client would get the headers before the procedures had set their cookies.
  const isStreamed = request.headers.has("trpc-accept");
  return isStreamed ? new Response(await response.arrayBuffer(), response) : response;
}
