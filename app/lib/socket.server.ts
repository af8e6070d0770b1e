import { m } from "#messages/platform/en.ts";
import { RECHECK_SECONDS } from "#server/auth/sessions/recheck-streams.ts";
import { AppError, toAppError } from "#server/platform/errors.ts";
import { endpoint } from "./api.server.ts";
import { type Api, apiWith, pageContext, type RouteArgs } from "./context.server.ts";
import { runGuard } from "./login/guard.server.ts";

const CLOSE_CODES = { notAllowed: 1008, tryAgain: 1013 };

/**
 * Opens a WebSocket for a caller whom `endpoint` lets in, if `guard` succeeds. Both are checked again
 * every ten seconds, and the socket closes when either fails.
 * @public
 */
export function acceptSocket<T>(
  args: RouteArgs,
  guard: (api: Api) => Promise<T>,
  onOpen: (socket: WebSocket, result: T, caller: { userId: string }) => void,
): Promise<Response> {
  const page = args.context.get(pageContext);
  async function recheck(): Promise<void> {
    await runGuard(page, { isRecheck: true });
    await guard(apiWith(page, { isRecheck: true }));
  }
  return endpoint(args, async (api, caller) => {
    if (args.request.headers.get("Upgrade")?.toLowerCase() !== "websocket")
      throw new AppError("INVALID_INPUT", "BAD_REQUEST", m.needsWebSocket());
    const result = await guard(api);
    const { userId } = caller;
    const { 0: theirs, 1: ours } = new WebSocketPair();
    ours.accept();
    onOpen(ours, result, { userId });
    const timer = setInterval(() => {
      recheck().catch((error: unknown) => {
        const { reason } = toAppError(error);
        const isOurFault = ["INTERNAL", "UNAVAILABLE"].includes(reason);
        clearInterval(timer);
        ours.close(isOurFault ? CLOSE_CODES.tryAgain : CLOSE_CODES.notAllowed, reason);
      });
    }, RECHECK_SECONDS * 1000);
    ours.addEventListener("close", () => clearInterval(timer));
    return new Response(null, { status: 101, webSocket: theirs });
  });
}
