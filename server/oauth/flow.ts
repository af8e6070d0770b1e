import type { Caller } from "../auth/actor.ts";
import type { Credential } from "../auth/sessions/read-credential.ts";
import { Service } from "../platform/container.ts";
import { randomToken, secretsMatch } from "../platform/crypto.ts";
import { AppError } from "../platform/errors.ts";
import { Vault } from "../platform/vault.ts";
import { invalidFlow, providerFailed } from "./errors.ts";
import type { Proofs, ProviderUser } from "./protocol.ts";
import type { Provider } from "./providers.ts";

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
  confirms?: Credential;
}

export interface PendingSignUp extends Intent {
  user: ProviderUser;
  /** The hash of the link that was mailed to `user.claimedEmail`. */
  linkHash?: string;
  expiresAt?: number;
}

/** A login at a provider, there and back. Its state is sealed, for a cookie that binds it to one browser. */
export class OAuthFlow extends Service {
  readonly #vault = this.container.get(Vault);

  /** `origin` is where the browser has its cookies, if that is not APP_URL. */
  async start(
    provider: Provider,
    intent: Intent,
    origin?: string,
  ): Promise<{ url: string; sealed: string }> {
    const proofs = {
      state: randomToken() + (origin ? `.${this.#mark(origin)}` : ""),
      nonce: randomToken(),
      verifier: randomToken(),
      freshSince: intent.reauthenticate ? this.container.now().getTime() : undefined,
    };
    const expiresAt = this.container.inSeconds(FLOW_SECONDS).getTime();
    const url = await this.#ask(provider, (protocol, redirectUri) =>
      protocol.authorizationUrl(provider, redirectUri, proofs, this.container),
    );
    return {
      url,
      sealed: await this.#vault.seal(`oauth ${provider.id}`, { proofs, intent, expiresAt }),
    };
  }

  /** The app's other origin, such as www., on which the login with this `state` began. */
  findOrigin(state: string): string | undefined {
    const mark = state.slice(state.indexOf(".") + 1);
    const origin = Buffer.from(mark.split(".")[0] ?? "", "base64url").toString();
    return secretsMatch(mark, this.#mark(origin)) ? origin : undefined;
  }

  /** Of the logins that a browser has under way, the one that this answer is to. */
  async pick(provider: Provider, trips: string[], answer: URLSearchParams): Promise<string> {
    for (const sealed of trips) {
      const flow = await this.#vault.openFromClient<{ proofs: Proofs }>(
        `oauth ${provider.id}`,
        sealed,
      );
      if (flow && secretsMatch(flow.proofs.state, answer.get("state") ?? "")) return sealed;
    }
    throw invalidFlow();
  }

  async finish(
    provider: Provider,
    sealed: string,
    answer: URLSearchParams,
  ): Promise<{ user: ProviderUser; intent: Intent }> {
    const flow = await this.#open<{ proofs: Proofs; intent: Intent }>(
      `oauth ${provider.id}`,
      sealed,
    );
    if (!secretsMatch(flow.proofs.state, answer.get("state") ?? "")) throw invalidFlow();
    const user = await this.#ask(provider, (protocol, redirectUri) =>
      protocol.identify(provider, redirectUri, flow.proofs, answer, this.container),
    );
    return { user, intent: flow.intent };
  }

  /** Keeps what the provider said of someone, while they are asked what it could not tell us. */
  sealPending(provider: Provider, pending: PendingSignUp): Promise<string> {
    // One that is sealed again keeps its time.
    const expiresAt = this.container.inSeconds(FLOW_SECONDS).getTime();
    return this.#vault.seal(`oauth sign-up ${provider.id}`, { expiresAt, ...pending });
  }

  openPending(provider: Provider, sealed: string): Promise<PendingSignUp> {
    return this.#open(`oauth sign-up ${provider.id}`, sealed);
  }

  /** Signed, or anyone could have a provider's answer sent on to a site of theirs. */
  #mark(origin: string): string {
    return `${Buffer.from(origin).toString("base64url")}.${this.#vault.sign(`oauth origin ${origin}`)}`;
  }

  async #open<T>(purpose: string, sealed: string): Promise<T> {
    const state = await this.#vault.openFromClient<T & { expiresAt: number }>(purpose, sealed);
    if (!state || state.expiresAt <= this.container.now().getTime()) throw invalidFlow();
    return state;
  }

  async #ask<T>(
    provider: Provider,
    call: (protocol: typeof import("./protocol.ts"), redirectUri: string) => Promise<T>,
  ): Promise<T> {
    try {
      return await call(
        await import("./protocol.ts"),
        `${this.container.settings.APP_URL}/auth/oauth/${provider.id}/callback`,
      );
    } catch (error) {
      if (error instanceof AppError) throw error;
      this.container.logError("oauth.failed", error, { provider: provider.id });
      throw providerFailed(provider.name);
    }
  }
}
