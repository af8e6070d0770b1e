import { loadConfig } from "../lib/app.ts";
import type { OwnData } from "./own-format.ts";
import type { ImportedUser } from "./read-user.ts";
import type { Restriction } from "./restrictions.ts";

const config = await loadConfig();

const FLAGS = { lock: "locks", "second factor": "second-factors" } as const;

export interface Policy {
  /** What to do with each kind of restriction that cannot come along. */
  answers: Partial<Record<Restriction, string>>;
  /** Issuers by the old system's name for them. */
  issuers: Record<string, string>;
  /** Whether the old system let a verified address in through Google without recording a link. */
  assumesGoogle: boolean;
  /** Those that the database has. */
  tables: string[];
  isRemote?: boolean;
  /** Whether to go on if this app has no single sign-on, and the file has. */
  dropsSso?: boolean;
  count: (what: string) => void;
}

/** False too for a feature that has been removed. */
export function isOn(feature: string): boolean {
  return (Reflect.get(config, feature) as { enabled?: boolean } | undefined)?.enabled ?? false;
}

function toLinkRows(user: ImportedUser, { issuers, assumesGoogle, count }: Policy): object[] {
  const isBare = !user.passwordHash && !user.hashKind && assumesGoogle;
  const links = user.links ?? (isBare ? [{ provider: "google" }] : []);
  const known = new Map(Object.entries(issuers));
  return links
    .toSorted((a, b) => Number(!a.subject) - Number(!b.subject))
    .flatMap(({ provider, subject }) => {
      const issuer = known.get(provider);
      if (!issuer)
        count(`Links to ${provider} that are left out, for want of --provider ${provider}=ISSUER`);
      if (!issuer || !(subject ?? user.verifiedAt)) return [];
      // Microsoft's issuer depends on the app's variables, so the owner should see it.
      if (issuer === issuers.microsoft) count(`Links to ${issuer}`);
      return { issuer, subject: subject ?? `address:${user.email}`, created_at: user.createdAt };
    });
}

/** Those of the user's rights that this database can take. */
function admitRights(
  { own, verifiedAt }: ImportedUser,
  { tables, isRemote, count }: Policy,
): OwnData {
  const isAdmin = own?.isAdmin === true;
  const all = own?.organizations ?? [];
  const organizations = tables.includes("sso_connections")
    ? all
    : all.filter((it) => it.role).map(({ sso: _sso, ...it }) => it);
  // As for admin:grant, a stranger may have registered an unverified email.
  const obstacle = tables.includes("admins")
    ? isRemote && !verifiedAt && "their email is unverified"
    : "that feature is removed";
  if (isAdmin && obstacle) count(`Admins whose rights are left out, as ${obstacle}`);
  const hasOrgs = tables.includes("memberships");
  if (organizations.some((it) => it.role))
    count(
      `Members of organisations${hasOrgs ? "" : ", which are left out as that feature is removed"}`,
    );
  return { isAdmin: isAdmin && !obstacle, organizations: hasOrgs ? organizations : [] };
}

/** False if they must wait: a later run would skip them, so their organisation's rule would be lost for good. */
function admitSso({ own }: ImportedUser, { tables, dropsSso, count }: Policy): boolean {
  if (!own?.organizations?.some((it) => it.sso?.connection)) return true;
  const who = "Users in an organisation with single sign-on";
  if (tables.includes("sso_connections")) {
    count(
      isOn("sso")
        ? who
        : `${who}, which is stored, but neither offered nor required until sso is switched on`,
    );
    return true;
  }
  const outcome = dropsSso
    ? "left out"
    : "waiting for `npm run feature:add -- sso`, or --without-sso";
  count(`${who}, which this app lacks (${outcome})`);
  return !!dropsSso;
}

/** The user as this app can take them, or nothing if they must wait for a flag. */
export function admit(read: ImportedUser, policy: Policy): ImportedUser | undefined {
  const { answers, count } = policy;
  const user = { ...read, passwordHash: read.own?.storedHash ?? read.passwordHash };
  let doubts = user.doubts ?? [];
  if (user.totpSecret && isOn("twoFactor")) doubts = doubts.filter(([kind]) => kind === "lock");
  else if (user.totpSecret) doubts = [...doubts, ["second factor", "a secret, with twoFactor off"]];
  // A ban says all that a lock could.
  if (user.isBanned) doubts = doubts.filter(([kind]) => kind !== "lock");

  for (const [kind, column] of doubts) {
    const outcome = answers[kind] ?? `waiting for --${FLAGS[kind]} ban or --${FLAGS[kind]} ignore`;
    count(`Users with a ${kind} that cannot come along, in ${column} (${outcome})`);
  }
  if (!admitSso(user, policy) || doubts.some(([kind]) => !answers[kind])) return undefined;
  user.isBanned ||= doubts.some(([kind]) => answers[kind] === "ban");
  if (!isOn("twoFactor")) user.totpSecret = undefined;

  if (user.hashKind && user.passwordHash && !isOn("oldPasswords")) {
    user.hashKind += ", with oldPasswords off: see `npm run feature:add -- oldPasswords`";
    user.passwordHash = null;
  }
  const kind = user.hashKind ?? (user.passwordHash ? "bcrypt" : "none");
  count(`Passwords, ${kind}${user.hashKind && !user.passwordHash ? " (they must reset it)" : ""}`);
  if (user.isBanned) count("Banned");
  if (user.totpSecret) count("With a two-factor secret");
  if (!user.verifiedAt) count("Unverified, who can log in unless auth.requireVerifiedEmail is set");
  const rows = { oauth_links: toLinkRows(user, policy), ...user.own?.rows };
  for (const [table, list] of Object.entries(rows))
    if (list?.length && !policy.tables.includes(table))
      count(`Users whose ${table} are left out, as this app has no such table`);
  return { ...user, own: { ...user.own, ...admitRights(user, policy), rows } };
}
