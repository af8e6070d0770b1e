// Load this with `loadDeclaration`, since it imports the app.
import { or, type SQL, sql } from "drizzle-orm";
import { createApp } from "#server/app.ts";
import { BEING_ERASED } from "#server/auth/schema.ts";
import { waysIn } from "#server/auth/ways-in.ts";
import type { Config } from "#server/platform/config.ts";
import type { Container } from "#server/platform/container.ts";
import type { ExtensionPoint } from "#server/platform/extensions.ts";
import current from "../../cruz.config.ts";

/** Counts as `n` each `person` who meets `usesIt`, and has no login method without the feature `name`. */
export function countLockedOut(name: string, usesIt: string, settings: object): SQL {
  const config: Config = { ...current, [name]: { enabled: false } };
  const isOn = (feature: string) =>
    !!(Reflect.get(config, feature) as { enabled?: boolean } | undefined)?.enabled;
  // These need only the account's email.
  if (isOn("magicLinks") || isOn("emailCodes")) return sql`select 0 as n`;

  const { extensions } = createApp(config);
  const runtime = { all: <T>(point: ExtensionPoint<T>) => point.valuesIn(extensions) };
  const container = { config, settings, runtime } as unknown as Container;
  // Each condition is written for one id, and a column serves as well.
  const others = runtime
    .all(waysIn)
    .map((has) => has(sql`person.id` as unknown as string, container));
  const hasPassword = sql`person.password_hash is not null and (${Number(isOn("oldPasswords"))} or person.password_hash not like 'old:%')`;
  return sql`select count(*) as n from identities as person
    where person.delete_at is not ${BEING_ERASED.getTime()} and (${sql.raw(usesIt)}) and not (${or(hasPassword, ...others)})`;
}
