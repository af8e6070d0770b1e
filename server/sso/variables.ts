import { z } from "zod";

export const ssoVariables = {
  DNS_OVER_HTTPS_URL: z
    .url({ protocol: /^https?$/, error: "must be a URL, such as https://dns.google/resolve." })
    .default("https://cloudflare-dns.com/dns-query"),
};
