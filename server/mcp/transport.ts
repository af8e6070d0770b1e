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
  // With `listChanged`, a stream would stay open after a revocation.
  const fixed = { listChanged: false };
  const server = new Server(
    { name: context.container.config.app.name, version: "1" },
    { capabilities: { tools: fixed, prompts: fixed, resources: fixed } },
  );
  // Some assistants ask for these whatever a server declares, and drop it at an error.
  server.setRequestHandler("prompts/list", () => ({ prompts: [] }));
  server.setRequestHandler("resources/list", () => ({ resources: [] }));
  server.setRequestHandler("resources/templates/list", () => ({ resourceTemplates: [] }));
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
    const message = `There is no tool named ${params.name}.`;
    throw new ProtocolError(ProtocolErrorCode.InvalidParams, message);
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
  const takesStream = request.headers.get("Accept")?.includes("text/event-stream");
  // The library demands both types, and many clients list one or none.
  request.headers.set("Accept", "application/json, text/event-stream");
  const response = await handler.fetch(request, { parsedBody });
  // An older client's answer is a short stream. Reading it here keeps the tool within this request.
  const body = response.body && String(Buffer.from(await response.arrayBuffer()));
  const message = !takesStream && body?.split("\n").findLast((it) => it.startsWith("data: "));
  return message ? Response.json(JSON.parse(message.slice(6))) : new Response(body, response);
}
