// Speaks MCP, to old and new clients. This is the only file that loads the library.
import {
  type CallToolResult,
  createMcpHandler,
  ProtocolError,
  ProtocolErrorCode,
  Server,
} from "@modelcontextprotocol/server";
import { m } from "#messages/platform/en.ts";
import { AppError, toAppError } from "../platform/errors.ts";
import type { RequestContext } from "../platform/trpc.ts";
import { inputOf, type Tool } from "./tools.ts";

async function call(
  tool: Tool,
  args: Record<string, unknown>,
  ctx: RequestContext,
  signal: AbortSignal,
): Promise<CallToolResult> {
  const { procedure, path } = tool;
  const getRawInput = async () => (inputOf(tool).isWrapped ? args.input : args);
  const { type } = procedure._def;
  try {
    const data: unknown = await procedure({ type, path, ctx, getRawInput, signal, batchIndex: 0 });
    if (typeof data === "object" && data && Symbol.asyncIterator in data)
      throw new AppError(
        "UNSUPPORTED_MEDIA_TYPE",
        "UNSUPPORTED_MEDIA_TYPE",
        m.thisProcedureStreams(),
      );
    return { content: [{ type: "text", text: JSON.stringify(data ?? null) }] };
  } catch (error) {
    const { reason, message, data } = toAppError(error);
    const text = JSON.stringify({ reason, message, ...data });
    return { content: [{ type: "text", text }], isError: true };
  }
}

function createServer(tools: Tool[], context: RequestContext, signal: AbortSignal): Server {
  const server = new Server(
    { name: context.container.config.app.name, version: "1" },
    // With `listChanged`, a stream would stay open after a revocation.
    { capabilities: { tools: { listChanged: false } } },
  );
  server.setRequestHandler("tools/list", () => ({
    tools: tools.map((tool) => ({
      name: tool.name,
      description: tool.description,
      inputSchema: inputOf(tool).schema,
      annotations: { readOnlyHint: tool.procedure._def.type === "query" },
    })),
  }));
  server.setRequestHandler("tools/call", ({ params }) => {
    const tool = tools.find((it) => it.name === params.name);
    if (tool) return call(tool, params.arguments ?? {}, context, signal);
    throw new ProtocolError(
      ProtocolErrorCode.InvalidParams,
      `There is no tool named ${params.name}.`,
    );
  });
  return server;
}

export async function answer(
  request: Request,
  parsedBody: unknown,
  tools: Tool[],
  context: RequestContext,
): Promise<Response> {
  const handler = createMcpHandler(() => createServer(tools, context, request.signal));
  const response = await handler.fetch(request, { parsedBody });
  // An older client's answer is a short stream. Reading it here keeps the tool within this request.
  return new Response(response.body && (await response.arrayBuffer()), response);
}
