import { type Fields, parseCell, toId } from "./columns.ts";

/** Without a subject, the provider's first sign-in with the user's address supplies it. */
export interface Link {
  provider: string;
  subject?: string;
}

const NOT_A_PROVIDER = /^(auth0|credentials?|email|password|phone|anonymous)$/;

interface Identity {
  provider?: string;
  providerId?: string;
  user_id?: string | number;
  rawId?: string;
}

export function readLinks(fields: Fields): Link[] {
  const { provider, providerId, subject, userId = "" } = fields;
  const found = [
    [provider ?? providerId, subject ?? (provider && providerId)],
    ["google", fields.googleId],
    ["github", fields.githubId],
    // Auth0's ids are "provider|subject".
    /^([^|]+)\|(.+)/.exec(userId)?.slice(1) ?? [],
    ...parseCell<Identity[]>("list of identities", fields.identities, []).map((it) => [
      it.provider ?? it.providerId,
      it.user_id ?? it.rawId,
    ]),
  ].filter((pair) => pair[0] && pair[1]);
  // Supabase has the subject in the user's metadata too, but any user can write to that.
  const { providers = [] } = parseCell<{ providers?: string[] }>(
    "metadata",
    fields.appMetadata,
    {},
  );
  return [...found, ...providers.map((name) => [name])]
    .map(([name, id]) => ({
      provider: String(name)
        .toLowerCase()
        .replace(/\.com$|[-_]oauth2$/, ""),
      subject: id === undefined ? id : toId(String(id)),
    }))
    .filter((link) => !NOT_A_PROVIDER.test(link.provider));
}
