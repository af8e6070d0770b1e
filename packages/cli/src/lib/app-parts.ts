// What the commands need of the app. A project's scripts/tools.ts is checked against this.
import type { SQL } from "drizzle-orm";
import type { SQLiteColumn, SQLiteTable } from "drizzle-orm/sqlite-core";
import type { ZodType } from "zod";

export interface Config {
  app: { name: string; color: string };
  auth: { bcryptRounds: number };
  freePlan: boolean;
}

export interface Declarations {
  variables: Record<string, ZodType>;
  bindings: Record<string, ZodType>;
}

interface Point {
  valuesIn(extensions: Extension[]): unknown[];
}

export interface Extension {
  point: Point;
  value: unknown;
}

// A method, so that a feature may ask for more of the config than the commands know of.
type Feature = { of(config: Config): object }["of"];

export interface App {
  config: Config;
  extensions: Extension[];
}

/** The value of an extension that deletes expired rows. */
export interface Cleanup {
  expiry?: { column: SQLiteColumn; keepSeconds?: (config: Config) => number; only?: SQL };
}

export interface OwnedTable {
  table: SQLiteTable;
  userId?: SQLiteColumn;
  orgId?: SQLiteColumn;
  erasesOrgRows?: boolean;
}

export interface Vault {
  keyId: string;
  seal(purpose: string, value: unknown): Promise<string>;
  open<T>(purpose: string, sealed: string): Promise<T | undefined>;
}

export interface Parts {
  config: { default: Config };
  app: { createApp(config: Config): App };
  declared: { declared: Declarations };
  features: { features: readonly Feature[] };
  extensions: { requireNoClash(extensions: Extension[]): void };
  owners: { ownedTables: ReadonlyMap<string, OwnedTable> };
  userData: { exporters: Point };
  settings: {
    VARIABLE_NAMES: string[];
    readSettings: (env: Record<string, string>, declared?: Declarations["variables"]) => unknown;
    requireBindings: (env: object, bindings: Declarations["bindings"]) => void;
  };
  hosts: { isLoopback: (url: string) => boolean };
  expectations: {
    EXPECT_HEADER: string;
    KEY_NAMES: string[];
    writeExpectations: (settings: Record<string, string>) => string;
  };
  vault: { Vault: new (container: never) => Vault };
  alarm: { alarmColumns: { hasFailedJobs: SQL; isMailFailing: SQL } };
  relay: { relayEventJob: { name: string } };
  email: {
    renderEmail: (
      content: { subject: string; paragraphs: string[] },
      appName: string,
      appUrl: string,
      color: string,
    ) => { subject: string; text: string; html: string };
  };
  emailAvailability: { barredHash: (email: string) => string };
  events: { IdentityCreatedEvent: { type: string } };
  fields: {
    emailField: ZodType<string>;
    nameField: ZodType<string | null>;
    normalizeEmail: (typed: string) => string | null;
  };
  credentials: { credentials: Point };
  passwords: { OLD_HASH: string; markAsImported: (bcrypt: string) => string };
  schema: { BEING_ERASED: Date; isNotBeingErased: SQL };
  sessionCache: { evictSessionsJob: { name: string } };
}

/** The default export of scripts/tools.ts. */
export type Tools = { [Part in keyof Parts]: () => Promise<Parts[Part]> };
