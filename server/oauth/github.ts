import * as oauth from "oauth4webapi";
import { z } from "zod";
import { requestOptions } from "./discovery.ts";
import type { Provider, ProviderUser } from "./providers.ts";

const githubUser = z.object({ id: z.number(), name: z.string().nullish() });
const githubEmails = z.array(
  z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() }),
);

export async function readGithubUser(
  provider: Provider,
  accessToken: string,
): Promise<ProviderUser> {
  const { origin } = new URL(provider.issuer);
  const api = origin === "https://github.com" ? "https://api.github.com" : `${origin}/api/v3`;
  async function get(path: string): Promise<unknown> {
    const response = await oauth.protectedResourceRequest(
      accessToken,
      "GET",
      new URL(api + path),
      undefined,
      undefined,
      requestOptions(provider),
    );
    if (!response.ok) throw new Error(`GitHub answered ${response.status} for ${path}`);
    return response.json();
  }
  // The profile's own email may be private or unverified. This list says which are verified.
  const [user, emails] = await Promise.all([get("/user"), get("/user/emails")]);
  const verified = githubEmails
    .parse(emails)
    .filter((it) => it.verified && !it.email.endsWith("@users.noreply.github.com"));
  const { id, name } = githubUser.parse(user);
  return {
    subject: String(id),
    name,
    email: (verified.find((it) => it.primary) ?? verified[0])?.email,
  };
}
