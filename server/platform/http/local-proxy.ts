// Under `npm start`, gives a request that came through an HTTPS proxy or a tunnel its public URL.
import type { Settings } from "../env.ts";

/**
 * A proxy may rewrite Host and say nothing, so every request counts as sent to APP_URL. Cookies,
 * redirects and the origin checks, ours and React Router's, all read the request's URL.
 */
export function atAppUrl(request: Request, { APP_URL, LOCAL_PORT }: Settings): Request {
  if (!LOCAL_PORT || !APP_URL.startsWith("https:")) return request;
  const { origin, pathname, search } = new URL(request.url);
  const moved = new Request(APP_URL + pathname + search, request);
  // A page that was opened on localhost, past the proxy, can still submit its forms.
  if (request.headers.get("Origin") === origin) moved.headers.set("Origin", APP_URL);
  return moved;
}
