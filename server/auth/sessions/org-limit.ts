// Whoever runs an organisation's identity provider can log in as its people. So such a session is
// limited to that organisation, until its user has proved who they are in another way.
import { type Column, eq, type SQL } from "drizzle-orm";
import type { Container } from "../../platform/container.ts";
import { notSignedIn } from "../errors.ts";
import { type OrgLimit, tenancyOf } from "../tenancy.ts";

export interface Limited {
  userId: string;
  orgLimit?: OrgLimit | null;
}

/** The one organisation that the caller may see, if their account has more. */
export function findOnlyOrg({ orgLimit }: Limited): string | undefined {
  return orgLimit?.hasMore ? orgLimit.orgId : undefined;
}

/** Picks the rows that the caller may see, by their organisation's id. */
export function isWithinLimit(session: Limited, orgId: Column): SQL | undefined {
  const only = findOnlyOrg(session);
  return only === undefined ? undefined : eq(orgId, only);
}

export function proofRequired({ runtime }: Container): Error {
  return tenancyOf(runtime).loginRule?.proofRequired() ?? notSignedIn();
}

/** Throws if the caller is limited to one organisation, and their account has more. Sudo mode includes it. */
export function requireWholeAccount(ctx: { container: Container; session: Limited }): void {
  if (findOnlyOrg(ctx.session)) throw proofRequired(ctx.container);
}

/** For a call that adds a login method or a key, which would outlast a limited session. */
export async function extendLimit(ctx: { container: Container; session: Limited }): Promise<void> {
  const { container, session } = ctx;
  const rule = tenancyOf(container.runtime).loginRule;
  if (session.orgLimit) await rule?.limitAccount(session.userId, session.orgLimit.orgId, container);
}

export function findCurrentOrg(session: Limited & { currentOrgId: string | null }): string | null {
  const { currentOrgId } = session;
  return (findOnlyOrg(session) ?? currentOrgId) === currentOrgId ? currentOrgId : null;
}
