// The endpoint /mcp: who may call it, and which tools they get.
import { readBearer } from "../auth/sessions/read-credential.ts";
import { isLoopback } from "../platform/http/hosts.ts";
import type { RequestContext } from "../platform/trpc.ts";
import { Admission } from "./admission.ts";
import { ACCESS_PREFIX } from "./grants.ts";
import { OAuthError } from "./oauth-error.ts";
import { limitTools, listScopes, listTools } from "./tools.ts";

export const RESOURCE_DOCUMENT = "/.well-known/oauth-protected-resource";

interface Message {
  method?: unknown;
  params?: { name?: unknown } | null;
}

/** No cookie is read, so any site or installed app may call. Only DNS rebinding, which needs plain HTTP, is kept out. */
function requireSafeOrigin({ headers, container }: RequestContext): void {
  const origin = headers.get("Origin") ?? "";
  const known = [container.settings.APP_URL, ...container.config.http.allowedOrigins];
  if (/^(http:|null$)/i.test(origin) && !known.includes(origin) && !isLoopback(origin))
    throw new OAuthError("access_denied", "Call from HTTPS, or from http.allowedOrigins.", 403);
}

export async function serveMcp(request: Request, context: RequestContext): Promise<Response> {
  const { container } = context;
  const token = readBearer(context);
  function challenge(code: string, message: string, status: number, scopes: string[]): OAuthError {
    const document = `${container.settings.APP_URL}${RESOURCE_DOCUMENT}/mcp`;
    const error = token ? `error="${code}", ` : "";
    return new OAuthError(code, message, status, {
      "WWW-Authenticate": `Bearer ${error}resource_metadata="${document}", scope="${scopes.join(" ")}"`,
    });
  }
  const unauthorized = () =>
    challenge("invalid_token", "Send a valid access token.", 401, listScopes(context));

  requireSafeOrigin(context);
  if (!token?.startsWith(ACCESS_PREFIX)) throw unauthorized();
  const { scopes, currentOrgId } = await container.get(Admission).check(token, unauthorized);

  // The library says what is wrong with a body that is not JSON.
  const body = await request
    .clone()
    .json<Message | null>()
    .catch(() => undefined);
  // One count of the rate limit must not buy many calls.
  if (Array.isArray(body) && body.length > 1)
    throw new OAuthError("invalid_request", "Send one message in each request.");
  const tools = listTools(context);
  const wanted = body?.method === "tools/call" && tools.find((it) => it.name === body.params?.name);
  if (wanted && !scopes.includes(wanted.scope))
    throw challenge("insufficient_scope", `The tool needs ${wanted.scope}.`, 403, [wanted.scope]);

  const { answer } = await import("./transport.ts");
  const allowed = limitTools(tools, currentOrgId).filter((it) => scopes.includes(it.scope));
  return answer(request, body, allowed, context);
}
