// A login at a provider, there and back. Its state is sealed, for a cookie that binds it to one browser.
import type { Caller } from "../auth/sessions/caller.ts";
import type { SessionCredential } from "../auth/sessions/read-credential.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, secretsMatch } from "../platform/crypto.ts";
import { AppError } from "../platform/errors.ts";
import { Vault } from "../platform/vault.ts";
import { invalidFlow, providerFailed } from "./errors.ts";
import type { Proofs } from "./protocol.ts";
import type { Provider, ProviderUser } from "./providers.ts";

export const FLOW_SECONDS = 10 * 60;

export interface Intent {
  inviteCode?: string;
  rememberMe?: boolean;
  redirect?: string;
  /** Set when a logged-in user is connecting the provider. */
  linkTo?: Caller;
  /** Whether the provider is asked to authenticate the user again, even if they are logged in there. */
  reauthenticate?: boolean;
  /** The session whose user is confirming that it is them. While it lasts, no other account will do. */
  confirms?: SessionCredential;
}

export interface PendingSignUp extends Intent {
  user: ProviderUser;
  /** The hash of the link that was mailed to `user.claimedEmail`. */
  linkHash?: string;
  expiresAt?: number;
}

/** `origin` is where the browser has its cookies, if that is not APP_URL. */
export async function startFlow(
  container: Container,
  provider: Provider,
  intent: Intent,
  origin?: string,
): Promise<{ url: string; sealed: string }> {
  const proofs = {
    state: randomToken() + (origin ? `.${markOf(container, origin)}` : ""),
    nonce: randomToken(),
    verifier: randomToken(),
    freshSince: intent.reauthenticate ? container.now().getTime() : undefined,
  };
  const expiresAt = container.inSeconds(FLOW_SECONDS).getTime();
  const url = await askProvider(container, provider, (protocol, redirectUri) =>
    protocol.authorizationUrl(provider, redirectUri, proofs, container),
  );
  return {
    url,
    sealed: await container.get(Vault).seal(`oauth ${provider.id}`, { proofs, intent, expiresAt }),
  };
}

/** The app's other origin, such as www., on which the login with this `state` began. */
export function findOrigin(container: Container, state: string): string | undefined {
  const mark = state.slice(state.indexOf(".") + 1);
  const origin = Buffer.from(mark.split(".")[0] ?? "", "base64url").toString();
  return secretsMatch(mark, markOf(container, origin)) ? origin : undefined;
}

/** Of the logins that a browser has under way, the one that this answer is to. */
export async function pickTrip(
  container: Container,
  provider: Provider,
  trips: string[],
  answer: URLSearchParams,
): Promise<string> {
  for (const sealed of trips) {
    const flow = await container
      .get(Vault)
      .openFromClient<{ proofs: Proofs }>(`oauth ${provider.id}`, sealed);
    if (flow && secretsMatch(flow.proofs.state, answer.get("state") ?? "")) return sealed;
  }
  throw invalidFlow();
}

export async function finishFlow(
  container: Container,
  provider: Provider,
  sealed: string,
  answer: URLSearchParams,
): Promise<{ user: ProviderUser; intent: Intent }> {
  const flow = await openTrip<{ proofs: Proofs; intent: Intent }>(
    container,
    `oauth ${provider.id}`,
    sealed,
  );
  if (!secretsMatch(flow.proofs.state, answer.get("state") ?? "")) throw invalidFlow();
  const user = await askProvider(container, provider, (protocol, redirectUri) =>
    protocol.identify(provider, redirectUri, flow.proofs, answer, container),
  );
  return { user, intent: flow.intent };
}

/** Keeps what the provider said of someone, while they are asked what it could not tell us. */
export function sealPending(
  container: Container,
  provider: Provider,
  pending: PendingSignUp,
): Promise<string> {
  // One that is sealed again keeps its time.
  const expiresAt = container.inSeconds(FLOW_SECONDS).getTime();
  return container.get(Vault).seal(`oauth sign-up ${provider.id}`, { expiresAt, ...pending });
}

export function openPending(
  container: Container,
  provider: Provider,
  sealed: string,
): Promise<PendingSignUp> {
  return openTrip(container, `oauth sign-up ${provider.id}`, sealed);
}

/** Signed, or anyone could have a provider's answer sent on to a site of theirs. */
function markOf(container: Container, origin: string): string {
  return `${Buffer.from(origin).toString("base64url")}.${container.get(Vault).sign(`oauth origin ${origin}`)}`;
}

async function openTrip<T>(container: Container, purpose: string, sealed: string): Promise<T> {
  const state = await container
    .get(Vault)
    .openFromClient<T & { expiresAt: number }>(purpose, sealed);
  if (!state || state.expiresAt <= container.now().getTime()) throw invalidFlow();
  return state;
}

async function askProvider<T>(
  container: Container,
  provider: Provider,
  call: (protocol: typeof import("./protocol.ts"), redirectUri: string) => Promise<T>,
): Promise<T> {
  try {
    return await call(
      await import("./protocol.ts"),
      `${container.settings.APP_URL}/auth/oauth/${provider.id}/callback`,
    );
  } catch (error) {
    if (error instanceof AppError) throw error;
    container.logError("oauth.failed", error, { provider: provider.id });
    throw providerFailed(provider.name);
  }
}
