// Carries single sign-on in `users:export`. It travels with each copy of an organisation.
import { type SQL, sql } from "drizzle-orm";
import type { Vault } from "../lib/app-parts.ts";
import { sha256 } from "../lib/crypto.ts";
import type { Needs } from "../lib/schema-check.ts";
import type { Membership } from "./organizations.ts";

type Row = Record<string, string | number | null>;

/** An organisation's settings, and what it knows of one user. */
export interface Sso {
  /** In a file it has `secret`, and in a database `sealed_secret` and `key_id`. */
  connection: Row | null;
  isSaver: number;
  domains: Row[];
  link: Row | null;
  /** The API keys that were made after a login at the provider. */
  keys: Row[];
  employee: Row | null;
  removals: Row[];
  /** Removals whose account has been erased. Only an owner's line has them. */
  erased: Row[];
  /** Whether a SCIM directory was in charge. */
  hadDirectory: number;
}

const CONNECTION =
  "id issuer saml client_id sealed_secret key_id is_live is_required join_role warn_at saved_at is_suspended";
const DOMAIN = "domain token is_verified first_verified_at missing_since check_at";
const LINK = "subject created_at valid_until";
const REMOVAL = "email_hash is_by_directory";

const list = (columns: string, each = (column: string) => column) =>
  columns.split(" ").map(each).join();
const object = (columns: string) => `json_object(${list(columns, (it) => `'${it}', it.${it}`)})`;
const one = (columns: string, table: string, where: string) =>
  `json((select ${object(columns)} from ${table} as it where ${where}))`;
const many = (columns: string, table: string, where: string) =>
  `json((select json_group_array(${object(columns)}) from ${table} as it where ${where}))`;

const IS_THEIRS = "it.user_id = identities.id and +it.org_id = org.id";
// Any other link has been revoked, and waits to be deleted.
const IS_CURRENT_LINK = `${IS_THEIRS} and it.security_stamp = identities.security_stamp
  and it.connection_id = (select id from sso_connections where org_id = org.id)`;
// Only the activity log knows of a removal from before the feature was switched on.
const LEFT = `select org_id from org_activity where target_id = identities.id and action in ('member.removed', 'member.left')
  and exists (select 1 from sso_connections where org_id = org_activity.org_id)`;
const REMOVALS = `(select ${list(REMOVAL)} from sso_removals as it where ${IS_THEIRS}
  union all select '', 0 where memberships.role is null and org.id in (${LEFT})
    and not exists (select 1 from sso_removals as it where ${IS_THEIRS}))`;

/** More organisations for a row of `identities`: those that remember the user, who may have left. */
export const SSO_ORG_IDS = `union select org_id from sso_employees where user_id = identities.id
  union select org_id from sso_removals where user_id = identities.id union ${LEFT}`;

/** An `Sso`, for a row of `identities` and its `org`. */
export const selectSso = (tables: string[]) => `json_object(
  'connection', ${one(CONNECTION, "sso_connections", "it.org_id = org.id")},
  'isSaver', exists (select 1 from sso_connections where org_id = org.id and saved_by = identities.id),
  'domains', ${many(DOMAIN, "sso_domains", "it.org_id = org.id")},
  'link', ${one(LINK, "sso_links", IS_CURRENT_LINK)},
  'keys', ${many("id valid_until", "sso_credentials", `+it.session_id is null and it.link_id in (select id from sso_links as it where ${IS_CURRENT_LINK})`)},
  'employee', ${one("email", "sso_employees", IS_THEIRS)},
  'removals', ${many(REMOVAL, REMOVALS, "true")},
  'erased', ${many(REMOVAL, "sso_removals", "it.org_id = iif(memberships.role = 'OWNER', org.id, null) and +it.user_id is null")},
  'hadDirectory', ${tables.includes("scim_tokens") ? "exists (select 1 from scim_tokens where org_id = org.id)" : "0"})`;

/** Decrypts the client secret, since the app that imports it may have another encryption secret. */
export async function openSecret({ id, slug, sso }: Membership, vault: () => Vault): Promise<void> {
  if (!sso?.connection) return;
  const { sealed_secret: sealed, key_id: _keyId, ...connection } = sso.connection;
  const secret = sealed && (await vault().open<string>(`sso ${id}`, String(sealed)));
  if (secret === undefined)
    throw new Error(
      `No encryption secret here decrypts the client secret of the organisation ${slug}.`,
    );
  sso.connection = { ...connection, secret };
}

/** Fits what a file has to this app's encryption secret, and to the user's id here. */
export async function adaptSso(
  { id, sso }: Membership,
  userId: string,
  vault: () => Vault,
): Promise<void> {
  if (!sso?.connection) return;
  const { secret, ...connection } = sso.connection;
  const sealed = secret ? await vault().seal(`sso ${id}`, secret) : null;
  sso.connection = { ...connection, sealed_secret: sealed, key_id: sealed && vault().keyId };
  // A login finds its link again by this id.
  sso.link &&= { ...sso.link, id: sha256(`${connection.id} ${userId}`).slice(0, 32) };
}

const at = (path: string) => sql.raw(`item.value ->> '$.sso.${path}'`);
const each = (name: string) => sql.raw(`cross join json_each(item.value, '$.sso.${name}') as part`);
const parts = (columns: string) => sql.raw(list(columns, (it) => `part.value ->> '${it}'`));
const fields = (name: string, columns: string) =>
  sql.raw(list(columns, (it) => `item.value ->> '$.sso.${name}.${it}'`));
const names = (columns: string) => sql.raw(list(columns));

export const SSO_NEEDS: Needs = {
  sso_connections: { inserts: `org_id ${CONNECTION}`, uses: "saved_by" },
  sso_domains: { inserts: `org_id ${DOMAIN}` },
  sso_links: { inserts: `connection_id org_id user_id security_stamp id ${LINK}` },
  sso_credentials: { inserts: "link_id began_at_provider id valid_until" },
  sso_employees: { inserts: "org_id user_id email" },
  sso_removals: { inserts: `org_id user_id ${REMOVAL}` },
};

/** `fromOrgs` has each new user's copies as `item`, beside the `org` here. `isNew` is true until that has members. */
export function restoreSso(fromOrgs: SQL, isNew: SQL): SQL[] {
  const fromProviders = sql`${fromOrgs} cross join sso_connections as provider
    on provider.org_id = org.id and provider.id = ${at("connection.id")}`;
  // One organisation at most speaks for a domain.
  const isVerified = sql`part.value ->> 'is_verified' and not exists (select 1 from sso_domains
    where domain = part.value ->> 'domain' and is_verified)`;
  const remember = (name: string, userId: SQL) =>
    sql`insert into sso_removals (org_id, user_id, ${names(REMOVAL)})
      select distinct org.id, ${userId}, ${parts(REMOVAL)} ${fromOrgs} ${each(name)}
      where not exists (select 1 from sso_removals
        where org_id = org.id and email_hash = part.value ->> 'email_hash' and +user_id is ${userId})`;
  return [
    sql`insert or ignore into sso_connections (org_id, ${names(CONNECTION)})
      select org.id, ${fields("connection", CONNECTION)} ${fromOrgs} where ${at("connection.id")} is not null and ${isNew}`,
    sql`insert or ignore into sso_domains (org_id, is_verified, check_at, domain, token, first_verified_at, missing_since)
      select org.id, ${isVerified}, iif(${isVerified}, ${parts("check_at")}, null),
        ${parts("domain token first_verified_at missing_since")} ${fromOrgs} ${each("domains")} where ${isNew}`,
    // The saver's recovery suspends the provider.
    sql`update sso_connections set saved_by = saver.user_id
      from (select provider.id, identities.id as user_id ${fromProviders}
        where ${at("isSaver")} and provider.saved_at = ${at("connection.saved_at")}) as saver
      where sso_connections.id = saver.id and saved_by is null and not is_suspended`,
    sql`insert or ignore into sso_links (connection_id, org_id, user_id, security_stamp, ${names(`id ${LINK}`)})
      select provider.id, org.id, identities.id, identities.security_stamp, ${fields("link", `id ${LINK}`)}
      ${fromProviders} where ${at("link.id")} is not null`,
    sql`insert or ignore into sso_credentials (link_id, began_at_provider, id, valid_until)
      select link.id, 0, ${parts("id valid_until")} ${fromOrgs} ${each("keys")}
      cross join sso_links as link on link.id = ${at("link.id")}`,
    sql`insert or ignore into sso_employees (org_id, user_id, email)
      select org.id, identities.id, ${at("employee.email")} ${fromOrgs} where ${at("employee")} is not null`,
    remember("removals", sql`identities.id`),
    remember("erased", sql`null`),
  ];
}

/** What the owner must know of an organisation's single sign-on, given what it has `here`. */
export function describeSso(
  sso: Sso,
  here: { connectionId: string | null; domains: string },
): string[] {
  const { connection, domains, hadDirectory } = sso;
  if (!connection) return [];
  if (connection.id !== here.connectionId)
    return [
      "keeps the single sign-on settings that it has here, so the file's provider and links are left out",
    ];
  const verified = JSON.parse(here.domains) as string[];
  const lost = domains.filter((it) => it.is_verified && !verified.includes(String(it.domain)));
  return [
    ...lost.map(
      (it) =>
        `must verify ${it.domain} again, which another organisation may have here. Until then, nobody on it can log in through its provider`,
    ),
    ...(hadDirectory
      ? [
          "had a SCIM directory. Until an owner makes a new token and syncs, people who leave the company are not removed",
        ]
      : []),
  ];
}
