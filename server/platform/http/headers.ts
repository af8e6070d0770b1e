/** For pages. Inline scripts run only with this response's nonce. */
export function contentSecurityPolicy(nonce: string): string {
  return [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}'`,
    // Avatars come from anywhere.
    "img-src 'self' https: data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; ");
}

const DEFAULTS = Object.entries({
  // A route that is safe to cache says so itself.
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  // Paths hold tokens, so they are never sent. `no-referrer` would blank the Origin of our forms.
  "Referrer-Policy": "strict-origin",
  "X-Content-Type-Options": "nosniff",
});

export function addSecurityHeaders(headers: Headers, url: URL): void {
  for (const [name, value] of DEFAULTS) if (!headers.has(name)) headers.set(name, value);
  if (url.protocol === "https:") headers.set("Strict-Transport-Security", "max-age=31536000");
}
