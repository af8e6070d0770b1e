// What SAML and OpenID Connect have in common. Each loads only when a connection needs it.
import type { Container } from "../platform/container.ts";
import type { Connection, Person } from "./schema.ts";

export const CLOCK_SKEW_MS = 3 * 60_000;

export interface Exchange {
  container: Container;
  connection: Connection;
  /** Names this login to the provider, which sends it back. */
  state: string;
  /** Known only to us and to the browser that began this login. */
  secret: string;
}

/** What an answer held, for an owner whose test has failed. None of it is checked. */
export type Arrived = Record<string, string>;

export interface Protocol {
  loginUrl(exchange: Exchange, wish: { email?: string; reauthenticate?: boolean }): Promise<string>;
  /** Throws unless the answer is the provider's, and to this very login. It fills `arrived` as it reads. */
  identify(exchange: Exchange, answer: string, arrived: Arrived): Promise<Person>;
}
