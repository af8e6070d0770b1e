import { unescape } from "node:querystring";
import type { AnyTRPCRouter } from "@trpc/server";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { AppError, invalidInput } from "../errors.ts";
import type { RequestContext } from "../trpc.ts";

export const API_PATH = "/api/trpc";
const MAX_BATCH_CALLS = 10;

export async function serveApi(
  router: AnyTRPCRouter,
  request: Request,
  url: URL,
  context: RequestContext,
): Promise<Response> {
  // No HTML form can send JSON, which is a second defence against cross-site posts.
  const isJson = request.headers.get("Content-Type")?.startsWith("application/json");
  if (request.method === "POST" && !isJson) {
    const message = "Send the input as JSON, with Content-Type: application/json.";
    throw new AppError("UNSUPPORTED_MEDIA_TYPE", "UNSUPPORTED_MEDIA_TYPE", message);
  }
  if (unescape(url.pathname).split(",").length > MAX_BATCH_CALLS) {
    throw invalidInput({ input: [`A batch can have at most ${MAX_BATCH_CALLS} calls.`] });
  }
  const response = await fetchRequestHandler({
    endpoint: API_PATH,
    router,
    req: request,
    createContext: () => context,
  });
  // A streaming client would get the headers before the procedures had set their cookies.
  const isStreamed = request.headers.has("trpc-accept");
  return isStreamed ? new Response(await response.arrayBuffer(), response) : response;
}
