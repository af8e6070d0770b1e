/** What to do about an error of Cloudflare's, by its code. */
export const EXPLANATIONS = {
  10_000:
    'The login may not do this. An API token needs "Edit" for Workers Scripts, D1, Workers KV Storage and Queues, and for Workers Routes on a custom domain.',
  10_034:
    "Cloudflare has not verified your account's email. Open the link that it sent you, or ask for another at https://dash.cloudflare.com/profile.",
  10_063:
    "This account has no workers.dev subdomain. Open https://dash.cloudflare.com/?to=/:account/workers-and-pages once, and choose one there.",
};

export function explain(message: string): string {
  const code = Number(/code"?: ?(\d+)/.exec(message)?.[1]);
  return [message, (EXPLANATIONS as Record<number, string>)[code]].filter(Boolean).join("\n");
}
