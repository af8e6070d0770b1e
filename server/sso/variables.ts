import { z } from "zod";
import type { ValuesOf } from "../platform/env.ts";

export const ssoVariables = {
  DNS_OVER_HTTPS_URL: z
    .url({ protocol: /^https?$/, error: "must be a URL, such as https://dns.google/resolve." })
    .default("https://cloudflare-dns.com/dns-query"),
};

declare module "../platform/env.ts" {
  interface Settings extends ValuesOf<typeof ssoVariables> {}
}
