// The `auth.session` procedure, which returns the current user and session.
import { isNotNull } from "drizzle-orm";
import type { Config } from "../../platform/config.ts";
import type { Container, Runtime } from "../../platform/container.ts";
import { speakSavedLanguage } from "../../platform/i18n/language.ts";
import { publicProcedure } from "../../platform/trpc.ts";
import { extendSessionCookie } from "../cookies.ts";
import { notSignedIn } from "../errors.ts";
import { findNextStep } from "../required-steps.ts";
import { identities } from "../schema.ts";
import type { SessionData, SessionDataOf, SessionDataResult } from "../session-data.ts";
import { SessionService } from "../session-service.ts";
import { type Membership, tenancyOf } from "../tenancy.ts";
import { listUnmet } from "./caller.ts";
import {
  defineSessionLookup,
  lookupName,
  sessionColumns,
  type SessionKey,
} from "./live-session.ts";
import { findCurrentOrg, findOnlyOrg } from "./org-limit.ts";
import { requireCredential } from "./read-credential.ts";

const hasPassword = isNotNull(identities.passwordHash).mapWith(Boolean);

/** `auth.session`. It is its own guard: one statement checks the session and reads the answer. */
export function currentSessionProcedure<Data extends SessionData>(
  sessionData: SessionDataOf<Data>,
) {
  /** The field of `top` that lists the memberships, unless the app has changed its subquery. */
  function findMembershipsField(runtime: Runtime): string | undefined {
    const { top = {} }: SessionData = sessionData(runtime.app.config);
    const column = tenancyOf(runtime).memberships();
    return Object.keys(top).find((name) => top[name] === column);
  }

  function answerColumns(config: Config, runtime: Runtime) {
    const { user, top = {} }: SessionData = sessionData(config);
    return {
      ...sessionColumns(runtime),
      registeredAt: identities.createdAt,
      hasPassword,
      user,
      top,
    };
  }
  const lookUpForGuards = defineSessionLookup(answerColumns);
  // Each column costs time, and a call on its own has no guard to share them with.
  const lookUpAlone = defineSessionLookup((config, runtime) => {
    const {
      isSiteAdmin: _a,
      hasSecondFactor: _b,
      hasShownSecondFactor: _c,
      ...columns
    } = answerColumns(config, runtime);
    return columns;
  });

  function lookUpAndShare(container: Container, credential: SessionKey) {
    const { sharedReads, runtime } = container;
    const name = lookupName(credential);
    const row = sharedReads.get(`${name} data`, () => lookUpForGuards(container, credential));
    // The guards that run later in this request use the same row.
    void sharedReads.get(name, async () => {
      const found = await row;
      if (!found) return undefined;
      const { user: _user, top, ...live } = found;
      return { ...live, memberships: top?.[runtime.once(findMembershipsField) ?? ""] };
    });
    return row;
  }

  /** The memberships that a limited session may see, to put in place of them all. */
  function onlyMembership({ runtime }: Container, top: object, orgId: string): object {
    const field = runtime.once(findMembershipsField);
    const all = (top as Record<string, Membership[]>)[field ?? ""];
    return field && all ? { [field]: all.filter((it) => it.id === orgId) } : {};
  }

  return publicProcedure.query(async ({ ctx }) => {
    const lookUp = ctx.isLoneCall ? lookUpAlone : lookUpAndShare;
    const session = await lookUp(ctx.container, await requireCredential(ctx));
    if (!session) throw notSignedIn();
    speakSavedLanguage(session, ctx.container.config);
    const renewedUntil = await ctx.container.get(SessionService).keepAlive(session);
    if (renewedUntil) extendSessionCookie(ctx, { ...session, expiresAt: renewedUntil });

    const nextStep = findNextStep(ctx.container, session);
    const limitedToOrgId = findOnlyOrg(session);
    const orgsNeedingLogin = listUnmet(ctx.container, session.orgLogins).filter(
      (orgId) => orgId === (limitedToOrgId ?? orgId),
    );
    const added = session as unknown as SessionDataResult<Data>;
    return {
      user: {
        id: session.userId,
        email: session.email,
        emailVerified: session.emailVerifiedAt?.toISOString() ?? null,
        createdAt: session.registeredAt.toISOString(),
        deleteAt: session.deleteAt?.toISOString() ?? null,
        locale: session.locale,
        hasPassword: session.hasPassword,
        ...added.user,
      },
      session: {
        userId: session.userId,
        currentOrgId: findCurrentOrg(session),
        expiresAt: (renewedUntil ?? session.expiresAt).toISOString(),
        ...(session.actorId && { impersonatorId: session.actorId }),
        // The page that the user must go through first.
        ...(nextStep && { requiredPage: nextStep.page }),
        ...(session.meetsTwoFactor && { meetsTwoFactor: true }),
        ...(orgsNeedingLogin.length > 0 && { orgsNeedingLogin }),
        ...(limitedToOrgId && { limitedToOrgId }),
      },
      ...added.top,
      ...(limitedToOrgId && onlyMembership(ctx.container, session.top, limitedToOrgId)),
    };
  });
}
