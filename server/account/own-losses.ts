// What a user's own acts would end, for their settings pages.
import { m } from "#messages/account/en.ts";
import { type Loss, previewLosses } from "../auth/recovery/losses.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { findOnlyOrg } from "../auth/sessions/org-limit.ts";
import { tenancyOf } from "../auth/tenancy.ts";
import type { Container } from "../platform/container.ts";

const ACTS = [
  "passwordChange",
  "emailChange",
  "secondFactorOn",
  "secondFactorOff",
  "deletion",
] as const;
const ERASED_NAMED = 10;
type ByAct = Record<(typeof ACTS)[number], string[]>;

const byAct = (labelsOf: (act: keyof ByAct) => string[]) =>
  Object.fromEntries(ACTS.map((act) => [act, labelsOf(act)])) as ByAct;

export async function listErasedWith(container: Container, userId: string): Promise<Loss[]> {
  return (await tenancyOf(container.runtime).listErasedWith?.(userId, container)) ?? [];
}

/** In words. `erasure` is what goes with the account, once a deletion is final. */
export async function listOwnLosses(
  container: Container,
  session: CheckedCaller,
): Promise<ByAct & { erasure: string[] }> {
  // An impersonator can do none of these, and a limited session must not see the rest of the account.
  if (session.actorId) return { ...byAct(() => []), erasure: [] };
  if (findOnlyOrg(session)) return { ...byAct(() => [m.lossesHidden()]), erasure: [] };
  const [losses, erased] = await Promise.all([
    previewLosses(container, session, [...ACTS]),
    listErasedWith(container, session.userId),
  ]);
  const erasure = erased.slice(0, ERASED_NAMED).map((it) => it.label);
  if (erased.length > ERASED_NAMED)
    erasure.push(m.moreErased({ count: erased.length - ERASED_NAMED }));
  // Deleting the account ends this session too, which the page says by itself.
  return { ...byAct((act) => losses[act].labels), erasure };
}
