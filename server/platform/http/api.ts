// Serves the tRPC API over HTTP.
import { unescape } from "node:querystring";
import { type AnyTRPCProcedure, type AnyTRPCRouter, TRPCError } from "@trpc/server";
import { fetchRequestHandler } from "@trpc/server/adapters/fetch";
import { m } from "#messages/platform/en.ts";
import { AppError, invalidInput } from "../errors.ts";
import type { RequestContext } from "../trpc.ts";

export const API_PATH = "/api/trpc";
const MAX_BATCH_CALLS = 10;

/**
 * Answers a lone query, the commonest call, as tRPC's adapter would. The adapter's setup for
 * batches, streams and subscriptions costs more than checking a JWT does.
 */
async function serveQuery(
  query: AnyTRPCProcedure,
  path: string,
  request: Request,
  url: URL,
  ctx: RequestContext,
): Promise<Response> {
  const getRawInput = async (): Promise<unknown> => {
    try {
      const input = url.searchParams.get("input");
      return input ? JSON.parse(input) : undefined;
    } catch (cause) {
      throw new TRPCError({ code: "BAD_REQUEST", cause });
    }
  };
  const { signal } = request;
  const data: unknown = await query({
    type: "query",
    path,
    ctx,
    getRawInput,
    signal,
    batchIndex: 0,
  });
  if (typeof data === "object" && data && Symbol.asyncIterator in data) {
    const message = m.thisProcedureStreams();
    throw new AppError("UNSUPPORTED_MEDIA_TYPE", "UNSUPPORTED_MEDIA_TYPE", message);
  }
  return Response.json({ result: { data } });
}

export async function serveApi(
  router: AnyTRPCRouter,
  request: Request,
  url: URL,
  context: RequestContext,
): Promise<Response> {
  const path = url.pathname.slice(API_PATH.length + 1);
  const procedure = (router._def.procedures as Record<string, AnyTRPCProcedure | undefined>)[path];
  context.isLoneCall = !!procedure;
  if (
    request.method === "GET" &&
    procedure?._def.type === "query" &&
    !url.search.includes("batch=")
  ) {
    return serveQuery(procedure, path, request, url, context);
  }

  // No HTML form can send JSON, which is a second defence against cross-site posts.
  const isJson = request.headers.get("Content-Type")?.startsWith("application/json");
  if (request.method === "POST" && !isJson) {
    const message = m.sendJson();
    throw new AppError("UNSUPPORTED_MEDIA_TYPE", "UNSUPPORTED_MEDIA_TYPE", message);
  }
  if (unescape(url.pathname).split(",").length > MAX_BATCH_CALLS) {
    throw invalidInput({ input: [m.batchTooLarge({ max: MAX_BATCH_CALLS })] });
  }
  const isStreamed = request.headers.has("trpc-accept");
  const calls: Promise<unknown>[] = [];
  const response = await fetchRequestHandler({
    endpoint: API_PATH,
    router,
    req: request,
    createContext: () => ({ ...context, calls }),
    // What a generator throws passes no middleware.
    onError({ error, path = "" }) {
      if (error.code === "INTERNAL_SERVER_ERROR" && !(error instanceof AppError))
        context.container.logError("procedure.failed", error.cause ?? error, { path });
    },
  });
  if (!isStreamed) return response;
  // The headers wait until each procedure has set its cookies. A generator returns at once.
  await Promise.allSettled(calls);
  // Compression would hold the chunks back.
  response.headers.set("Content-Encoding", "identity");
  return response;
}
