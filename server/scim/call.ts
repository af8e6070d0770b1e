// One call of a provider's: whose directory its token opens, and its line in the list of last calls.
import { and, eq, lte, sql } from "drizzle-orm";
import { OrgActivity } from "../orgs/activity.ts";
import { organizations } from "../orgs/schema.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { Throttle } from "../platform/throttle.ts";
import { ScimError } from "./protocol.ts";
import { calls, tokens } from "./schema.ts";
import { isLiveToken } from "./tokens.ts";

const CALLS_KEPT = 25;

const unknownToken = () =>
  new ScimError(401, "The bearer token is missing, wrong or revoked, or has stopped working.");

export class Call extends Service {
  orgId = "";
  orgName = "";
  #tokenId = "";
  #request = "";
  #isLogged = false;
  /** What the call answers if it succeeds. */
  status = 200;

  /** One round trip finds the token and counts the call. An unknown token writes nothing. */
  async admit(token: string, request: string): Promise<void> {
    const tokenHash = sha256(token);
    const isTheOne = eq(tokens.tokenHash, tokenHash);
    const change = new Change(this.container).require(
      hasRow(tokens, and(isTheOne, isLiveToken)),
      unknownToken,
    );
    const throttle = this.container.get(Throttle);
    const rule = { name: "scim.call", max: this.config.scim.callsPerHour, windowSeconds: 3600 };
    throttle.take(change, [throttle.limit(rule, tokenHash)]);
    const orgName = lookUp(organizations.name, eq(organizations.id, tokens.orgId));
    const found = change.read(
      this.db.select({ id: tokens.id, orgId: tokens.orgId, orgName }).from(tokens).where(isTheOne),
    );
    await change.commit();
    const [row] = found();
    if (!row) throw unknownToken();
    [this.#tokenId, this.#request] = [row.id, request.slice(0, 300)];
    [this.orgId, this.orgName] = [row.orgId, row.orgName ?? ""];
  }

  /** A Change that commits only if the token still works. */
  begin(): Change {
    return new Change(this.container).require(
      hasRow(tokens, and(eq(tokens.id, this.#tokenId), isLiveToken)),
      unknownToken,
    );
  }

  /** Commits the call's last Change, with its line in the list. */
  async finish(change: Change): Promise<void> {
    await this.#log(change).commit();
    this.#isLogged = true;
  }

  /** For a call that wrote nothing. The answer does not wait for it. */
  logLater(error?: ScimError): void {
    if (!this.orgId || this.#isLogged) return;
    const change = this.#log(new Change(this.container), error);
    this.container.defer("scim.log_failed", change.commit());
  }

  record(change: Change, action: string, details: Parameters<OrgActivity["record"]>[3]): void {
    this.container
      .get(OrgActivity)
      .record(change, { orgId: this.orgId, userId: null }, action, details);
  }

  #log(change: Change, error?: ScimError): Change {
    const { status, message: detail } = error ?? { status: this.status };
    const [orgId, hasFailed, now] = [this.orgId, !!error, this.container.now()];
    const isAlike = and(eq(calls.orgId, orgId), eq(calls.hasFailed, hasFailed));
    const last = sql`(select coalesce(max(${calls.number}), 0) from ${calls} where ${isAlike})`;
    const line = { orgId, hasFailed, request: this.#request, status, detail, createdAt: now };
    return change.add(
      this.db.insert(calls).values({ ...line, number: sql`${last} + 1` }),
      this.db.delete(calls).where(and(isAlike, lte(calls.number, sql`${last} - ${CALLS_KEPT}`))),
      this.db.update(tokens).set({ lastUsedAt: now }).where(eq(tokens.id, this.#tokenId)),
    );
  }
}
