import { or, type SQL, sql } from "drizzle-orm";
import type { Extension } from "./app-parts.ts";
import { loadConfig } from "./app.ts";
import { compileParts } from "./declarations.ts";

interface CredentialType {
  canLogIn?(userId: SQL, container: object): SQL | undefined;
}

/** Counts as `n` each `person` who meets `usesIt`, and has no login method without the feature `name`. */
export async function countLockedOut(name: string, usesIt: string, settings: object): Promise<SQL> {
  const config = { ...(await loadConfig()), [name]: { enabled: false } };
  const isOn = (feature: string) =>
    !!(Reflect.get(config, feature) as { enabled?: boolean } | undefined)?.enabled;
  // These need only the account's email.
  if (isOn("magicLinks") || isOn("emailCodes")) return sql`select 0 as n`;

  const { app, credentials, schema } = await compileParts({
    app: "createApp",
    credentials: "credentials",
    schema: "BEING_ERASED",
  });
  const { extensions } = app.createApp(config);
  const runtime = { all: (point: Extension["point"]) => point.valuesIn(extensions) };
  // Each condition is written for one id, and a column serves as well.
  const others = (runtime.all(credentials.credentials) as CredentialType[]).map((type) =>
    type.canLogIn?.(sql`person.id`, { config, settings, runtime }),
  );
  const hasPassword = sql`person.password_hash is not null and (${Number(isOn("oldPasswords"))} or person.password_hash not like 'old:%')`;
  return sql`select count(*) as n from identities as person
    where person.delete_at is not ${schema.BEING_ERASED.getTime()} and (${sql.raw(usesIt)}) and not (${or(hasPassword, ...others)})`;
}
