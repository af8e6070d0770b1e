// Redirects or rejects plain HTTP requests when APP_URL uses HTTPS.
import { m } from "#messages/platform/en.ts";
import { AppError } from "../errors.ts";
import { isLoopback } from "./hosts.ts";

/** Cloudflare passes plain HTTP on, and a cookie that was set over it would not be Secure. */
export function insistOnHttps(request: Request, url: URL, appUrl: string): Response | undefined {
  if (url.protocol === "https:" || !appUrl.startsWith("https:")) return undefined;
  // A tunnel to `npm start` ends its TLS before us.
  if (isLoopback(url.href) || request.headers.get("X-Forwarded-Proto") === "https")
    return undefined;
  if (!/^(GET|HEAD)$/.test(request.method))
    throw new AppError("HTTPS_REQUIRED", "FORBIDDEN", m.useHttps());
  const headers = { Location: appUrl + url.pathname + url.search };
  return new Response(null, { status: 308, headers });
}
