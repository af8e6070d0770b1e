// Quotas on what one user can create. A full quota rejects the next item and removes none.
import { type SQL, sql } from "drizzle-orm";
import type { SQLiteTable } from "drizzle-orm/sqlite-core";
import { m } from "#messages/platform/en.ts";
import { read, type Text } from "#messages/words.ts";
import type { Change } from "./change.ts";
import type { Config } from "./config.ts";
import { Service } from "./container.ts";
import { sha256 } from "./crypto.ts";
import { AppError } from "./errors.ts";
import { inLanguage } from "./i18n/language.ts";
import { type Limit, Throttle } from "./throttle.ts";

export interface Quota {
  /** A key of `quotas` in the config, or a number of your own. */
  max: keyof Config["quotas"] | number;
  /** What is counted, in the plural: "passkeys". */
  of: Text;
}

export class Quotas extends Service {
  /** Add it before the insert. The Change fails if the matching rows already fill the quota. */
  requireRoom(change: Change, quota: Quota, table: SQLiteTable, where: SQL | undefined): void {
    const last = sql`select 1 from ${table} where ${where} limit 1 offset ${this.#max(quota) - 1}`;
    change.require(sql`not exists (${last})`, () => this.#reached(quota));
  }

  requireSize(quota: Quota, size: number): void {
    if (size > this.#max(quota)) throw this.#reached(quota);
  }

  /** Counts one against what `subject` may do in an hour. */
  takeHourly(change: Change, quota: Quota, subject: string): void {
    this.container
      .get(Throttle)
      .take(change, [this.hourly(quota, subject)], (wait) => this.#reached(quota, wait));
  }

  /** The counter behind `takeHourly`. */
  hourly(quota: Quota, subject: string): Limit {
    const name = typeof quota.max === "string" ? quota.max : inLanguage("en", () => read(quota.of));
    return { key: sha256(`${name} ${subject}`), max: this.#max(quota), windowSeconds: 3600 };
  }

  #max({ max }: Quota): number {
    return typeof max === "number" ? max : this.config.quotas[max];
  }

  #reached(quota: Quota, retryAfterSeconds?: number): AppError {
    const [limit, things] = [this.#max(quota), read(quota.of)];
    const message = retryAfterSeconds
      ? m.hourlyLimitReached({ limit, things })
      : m.limitReached({ limit, things });
    return new AppError("LIMIT_REACHED", "FORBIDDEN", message, { limit, retryAfterSeconds });
  }
}
