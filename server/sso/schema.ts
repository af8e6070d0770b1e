import {
  index,
  integer,
  primaryKey,
  sqliteTable,
  text,
  uniqueIndex,
} from "drizzle-orm/sqlite-core";
import { authorIdColumn, sessions, userIdColumn } from "../auth/schema.ts";
import { orgIdColumn } from "../orgs/schema.ts";
import { timestamp } from "../platform/db.ts";

const flag = (name: string) => integer(name, { mode: "boolean" }).notNull();

/** An organisation's claim to an email domain. */
export const domains = sqliteTable(
  "sso_domains",
  {
    orgId: orgIdColumn(),
    domain: text("domain").notNull(),
    /** What the TXT record must hold. It is public. */
    token: text("token").notNull(),
    isVerified: flag("is_verified"),
    /** Stays when the record goes, so that a DNS mistake does not turn members into guests. */
    firstVerifiedAt: timestamp("first_verified_at"),
    /** When the daily check first found no record. */
    missingSince: timestamp("missing_since"),
    checkAt: timestamp("check_at"),
  },
  (table) => [
    primaryKey({ columns: [table.orgId, table.domain] }),
    index("sso_domains_domain").on(table.domain, table.firstVerifiedAt),
    index("sso_domains_check_at").on(table.checkAt),
  ],
);

export interface SamlSettings {
  loginUrl: string;
  /** The provider takes requests only by a form. */
  isPost?: boolean;
  wantsSignedRequests?: boolean;
  certificates: string[];
  /** When the last of the certificates expires. */
  expiresAt: string;
}

/** An organisation's identity provider. */
export const connections = sqliteTable(
  "sso_connections",
  {
    orgId: orgIdColumn().primaryKey(),
    /** Changes with the issuer, which voids every link at once. */
    id: text("id").notNull().unique(),
    issuer: text("issuer").notNull(),
    /** Null for OpenID Connect, which has the next three instead. */
    saml: text("saml", { mode: "json" }).$type<SamlSettings>(),
    clientId: text("client_id"),
    sealedSecret: text("sealed_secret"),
    keyId: text("key_id"),
    savedBy: authorIdColumn("saved_by"),
    /** Whether an owner's test login has succeeded. */
    isLive: flag("is_live"),
    isRequired: flag("is_required"),
    joinRole: text("join_role").$type<"MEMBER" | "VIEWER">().notNull(),
    /** When the owners are next warned of the certificate's expiry. */
    warnAt: timestamp("warn_at"),
    savedAt: timestamp("saved_at").notNull(),
    /** Someone who saved it has recovered their account. It logs nobody in until it is saved again. */
    isSuspended: flag("is_suspended"),
  },
  (table) => [
    index("sso_connections_key").on(table.keyId),
    index("sso_connections_saved_by").on(table.savedBy),
    index("sso_connections_warn_at").on(table.warnAt),
  ],
);

export type Connection = typeof connections.$inferSelect;
/** `domains` are the verified ones. */
export type Provider = Connection & { orgName: string; domains: string[] };

/** Which of our accounts a provider's subject opens. */
export const links = sqliteTable(
  "sso_links",
  {
    id: text("id").primaryKey(),
    /** No reference: a job deletes the links of a connection that has gone, which may be very many. */
    connectionId: text("connection_id").notNull(),
    subject: text("subject").notNull(),
    orgId: orgIdColumn(),
    userId: userIdColumn("user_id", { erasesOrgRows: true }),
    createdAt: timestamp("created_at").notNull(),
    /** How long the provider's last answer counts. A login that waits for its second factor reads it here. */
    validUntil: timestamp("valid_until").notNull(),
    /** Falls behind its user's if a recovery runs while this feature is switched off. */
    securityStamp: text("security_stamp").notNull(),
  },
  (table) => [
    uniqueIndex("sso_links_subject").on(table.connectionId, table.subject),
    uniqueIndex("sso_links_user").on(table.userId, table.connectionId),
    index("sso_links_org").on(table.orgId),
  ],
);

/** The sessions that have passed a provider, and the keys that such sessions made. */
export const credentials = sqliteTable(
  "sso_credentials",
  {
    /** What a call with it has as `sessionId`. */
    id: text("id").primaryKey(),
    /** Null for a key. */
    sessionId: text("session_id").references(() => sessions.id, { onDelete: "cascade" }),
    linkId: text("link_id")
      .notNull()
      .references(() => links.id, { onDelete: "cascade" }),
    /** False for a session that began with another login method. */
    beganAtProvider: flag("began_at_provider"),
    validUntil: timestamp("valid_until").notNull(),
  },
  (table) => [
    index("sso_credentials_session").on(table.sessionId),
    index("sso_credentials_link").on(table.linkId),
  ],
);

/** The accounts to which a login method or a key was added on the word of one organisation's provider. */
export const unprovenAccounts = sqliteTable("sso_unproven_accounts", {
  userId: userIdColumn().primaryKey(),
  /** No reference, since the limit must outlast the organisation. */
  orgId: text("limited_to_org_id").notNull(),
  since: timestamp("since").notNull(),
  /** Whether its password is from before then. */
  hadPassword: flag("had_password"),
});

/** Those who were once linked or provisioned. They never count as guests, whatever their email becomes. */
export const employees = sqliteTable(
  "sso_employees",
  {
    orgId: orgIdColumn(),
    userId: userIdColumn("user_id", { erasesOrgRows: true }),
    /** The email by which the company knows them, which may no longer be their account's. */
    email: text("email"),
  },
  (table) => [
    primaryKey({ columns: [table.orgId, table.userId] }),
    index("sso_employees_user").on(table.userId),
    index("sso_employees_email").on(table.orgId, table.email),
  ],
);

/** Those who left an organisation, or were removed from it. The email counts too, or a new account would get back in. */
export const removals = sqliteTable(
  "sso_removals",
  {
    orgId: orgIdColumn(),
    emailHash: text("email_hash").notNull(),
    userId: authorIdColumn("user_id"),
    /** Such a removal stops counting when the directory lists them as active again. */
    isByDirectory: flag("is_by_directory"),
  },
  (table) => [
    index("sso_removals_email").on(table.orgId, table.emailHash),
    index("sso_removals_user").on(table.userId),
  ],
);

/** Who a provider says that someone is. */
export interface Person {
  subject: string;
  /** Ids that last less well, best first. A link may have been stored under one. */
  otherSubjects?: string[];
  email: string;
  /** The email that the provider gave, if `email` is that of the account which the directory matches to it. */
  listedAs?: string;
  name?: string | null;
  /** When they last proved it to the provider, if it says. */
  authenticatedAt?: number;
  /** When the provider wants their session to end, if it says. */
  sessionEndsAt?: number;
}

export interface Intent {
  redirect?: string;
  rememberMe?: boolean;
  inviteCode?: string;
  reauthenticate?: boolean;
  /** Set when a member is only confirming the session that they have, which must not turn into another's. */
  userId?: string;
}

/** A login that is under way. */
export const attempts = sqliteTable(
  "sso_attempts",
  {
    stateHash: text("state_hash").primaryKey(),
    /** No reference, since it expires soon. */
    connectionId: text("connection_id").notNull(),
    browserHash: text("browser_hash").notNull(),
    intent: text("intent", { mode: "json" }).$type<Intent>().notNull(),
    /** A SAML answer, between the provider's post and the GET that brings our cookies. */
    answer: text("answer"),
    ticketHash: text("ticket_hash"),
    /** Set once the answer is accepted, while the user confirms the link or fills in the sign-up fields. */
    person: text("person", { mode: "json" }).$type<Person>(),
    /** The hash of the link that was mailed to confirm it. */
    linkHash: text("link_hash"),
    startedAt: timestamp("started_at").notNull(),
    expiresAt: timestamp("expires_at").notNull(),
  },
  (table) => [
    index("sso_attempts_browser").on(table.browserHash),
    index("sso_attempts_expires_at").on(table.expiresAt),
  ],
);

export type Attempt = typeof attempts.$inferSelect;
