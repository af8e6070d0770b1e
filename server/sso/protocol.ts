// What SAML and OpenID Connect have in common. Each loads only when a connection needs it.
import { emailField } from "../auth/fields.ts";
import type { Container } from "../platform/container.ts";
import type { Person, Provider } from "./schema.ts";

export const CLOCK_SKEW_MS = 3 * 60_000;

export interface Exchange {
  container: Container;
  connection: Provider;
  /** Names this login to the provider, which sends it back. */
  state: string;
  /** Known only to us and to the browser that began this login. */
  secret: string;
}

/** What an answer held, for an owner whose test has failed. None of it is checked. */
export type Arrived = Record<string, string>;

export interface Protocol {
  /** Where the browser goes. With `form`, it must post those fields there. */
  request(
    exchange: Exchange,
    wish: { email?: string; reauthenticate?: boolean },
  ): Promise<{ url: string; form?: Record<string, string> }>;
  /** Throws unless the answer is the provider's, and to this very login. It fills `arrived` as it reads. */
  identify(exchange: Exchange, answer: string, arrived: Arrived): Promise<Person>;
}

export const isOnDomains = (email: string, domains: string[]): boolean =>
  domains.some((it) => email.endsWith(`@${it}`));

/** The first address on one of `domains`, or else the first. Entra's name for a guest only looks like one. */
export function pickEmail(values: unknown[], domains: string[] = []): string | undefined {
  const emails = values
    .flatMap((it) => emailField.safeParse(it).data ?? [])
    .filter((it) => !it.includes("#ext#"));
  return emails.find((it) => isOnDomains(it, domains)) ?? emails[0];
}
