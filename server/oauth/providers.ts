import { m } from "#messages/oauth/en.ts";
import type { Container } from "../platform/container.ts";
import type { Settings } from "../platform/env.ts";
import { missing } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";

export interface Provider {
  /** Names it in URLs and procedures. All but "github" speak OpenID Connect. */
  id: string;
  name: string;
  issuer: string;
  clientId: string;
  clientSecret: string;
  /** Apple's: `clientSecret` is then the private key, with which we sign a secret for each trade. */
  signer?: { teamId: string; keyId: string };
}

/** Further OpenID Connect issuers, from the app's own code. One that lacks its id or secret is left out. */
export const issuers = new ExtensionPoint<
  (settings: Settings) => Pick<Provider, "id" | "name"> & Partial<Provider>
>();

/** Of Google, GitHub and the generic issuer, those whose settings are complete. */
function listProviders(settings: Settings): Provider[] {
  const candidates = [
    [
      "google",
      "Google",
      "https://accounts.google.com",
      settings.GOOGLE_CLIENT_ID,
      settings.GOOGLE_CLIENT_SECRET,
    ],
    [
      "github",
      "GitHub",
      `${settings.GITHUB_URL}/login/oauth`,
      settings.GITHUB_CLIENT_ID,
      settings.GITHUB_CLIENT_SECRET,
    ],
    [
      "oidc",
      settings.OIDC_NAME,
      settings.OIDC_ISSUER,
      settings.OIDC_CLIENT_ID,
      settings.OIDC_CLIENT_SECRET,
    ],
  ] as const;
  return candidates.flatMap(([id, name, issuer, clientId, clientSecret]) =>
    issuer && clientId && clientSecret ? { id, name, issuer, clientId, clientSecret } : [],
  );
}

function listCompanies(settings: Settings): Partial<Provider>[] {
  const { APPLE_TEAM_ID: teamId, APPLE_KEY_ID: keyId } = settings;
  return [
    {
      id: "microsoft",
      name: "Microsoft",
      issuer: `${settings.MICROSOFT_URL}/${settings.MICROSOFT_TENANT}/v2.0`,
      clientId: settings.MICROSOFT_CLIENT_ID,
      clientSecret: settings.MICROSOFT_CLIENT_SECRET,
    },
    {
      id: "apple",
      name: "Apple",
      issuer: settings.APPLE_URL,
      clientId: settings.APPLE_CLIENT_ID,
      ...(teamId &&
        keyId && { clientSecret: settings.APPLE_PRIVATE_KEY, signer: { teamId, keyId } }),
    },
  ];
}

/** Every provider that is set up, the app's own too. */
export function allProviders({ settings, runtime }: Container): Provider[] {
  const others = [...listCompanies(settings), ...runtime.all(issuers).map((it) => it(settings))];
  const isComplete = (it: Partial<Provider>): it is Provider =>
    !!(it.issuer && it.clientId && it.clientSecret);
  const providers = [...listProviders(settings), ...others.filter(isComplete)];
  const clash = providers.find(({ id }, at) => providers.findIndex((it) => it.id === id) !== at);
  if (clash) throw new Error(`Two providers have the id ${clash.id}. Rename yours.`);
  return providers;
}

export function providerNamed(container: Container, id: string): Provider {
  const provider = allProviders(container).find((it) => it.id === id);
  if (!provider) throw missing(m.noSuchProvider());
  return provider;
}

export interface ProviderUser {
  subject: string;
  /** Only ever an email that the provider has verified. */
  email?: string;
  /** An email that it gave without vouching for it. */
  claimedEmail?: string;
  name?: string | null;
  /** Other ids that an import may have stored as the subject. */
  oldSubjects?: string[];
  /** The provider could have been asked to authenticate the user again, and has not done so. */
  mayBeStale?: boolean;
}
