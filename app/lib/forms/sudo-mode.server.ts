import { setConfirmingUser } from "#server/auth/login/same-account.ts";
import { AppError } from "#server/platform/errors.ts";
import { type Api, pageContext, type RouteArgs } from "../context.server.ts";
import type { FormFailure } from "../form-failure.ts";
import { readAnySession } from "../login/session.server.ts";
import { serverSlots } from "../slots.server.ts";
import { releaseDraft } from "./draft.server.ts";
import type { Fields } from "./fields.server.ts";

const otherProofs = serverSlots.flatMap((slots) => slots.proof ?? []);

/** Shows the error of a failed re-authentication beside the field that caused it. */
function blameField(name: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof AppError && error.reason !== "NOT_SIGNED_IN")
      error.data.fieldErrors = { [name]: [error.message] };
    throw error;
  };
}

/** Confirms the user's identity with the password in the field `name`. */
export async function reauthenticate(api: Api, field: Fields, name: string): Promise<void> {
  await api.auth.reauthenticate({ password: field(name) }).catch(blameField(name));
}

/** What `ConfirmIdentity` can ask this user for. */
export async function listProofs(api: Api, needsSecondFactor: boolean): Promise<string[]> {
  const names =
    !needsSecondFactor && (await api.auth.session()).user.hasPassword ? ["password"] : [];
  // A required step may have closed one feature's procedures, which must not hide the others.
  for (const proof of otherProofs)
    if (await proof.isSetUp(api).catch(() => false)) names.push(proof.name);
  return names;
}

/** All that the prompt offers this user. */
export async function listMethods(
  api: Api,
  needsSecondFactor: boolean,
): Promise<Pick<FormFailure, "proofs" | "logins">> {
  const proofs = await listProofs(api, needsSecondFactor);
  if (needsSecondFactor) return { proofs };
  const session = await api.auth.session();
  const logins = await Promise.all(
    serverSlots.map(async (slots) => (await slots.logins?.(api, session).catch(() => [])) ?? []),
  );
  return { proofs, logins: logins.flat() };
}

/** For every page. One that the prompt has led to logs in only the same user, whose form then comes back. */
export async function noteLoginDetour(args: RouteArgs): Promise<void> {
  const { searchParams } = args.url;
  if (searchParams.has("again")) releaseDraft(args);
  const session = searchParams.has("confirming") && (await readAnySession(args));
  if (session) setConfirmingUser(args.context.get(pageContext).cookies, session.user.id);
}

/** Checks the proof that `ConfirmIdentity` sends along with a form. */
export async function checkProof(api: Api, fields: Map<string, string>): Promise<void> {
  const password = {
    field: "reauthPassword",
    check: (_api: Api, typed: string) => api.auth.reauthenticate({ password: typed }),
  };
  const sent = [...otherProofs, password].filter(({ field }) => fields.has(field));
  // With none filled in, the last one says that it is empty.
  const proof = sent.find(({ field }) => fields.get(field)) ?? sent.at(-1);
  await proof?.check(api, fields.get(proof.field) ?? "").catch(blameField(proof.field));
}
