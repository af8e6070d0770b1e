// Runs an action: reads its form, checks whom it is for, and turns an error into the form's failure.
import { data } from "react-router";
import { m as forms } from "#messages/forms/en.ts";
import { m } from "#messages/platform/en.ts";
import { invalidInput } from "#server/platform/errors.ts";
import { errorShape } from "#server/platform/trpc.ts";
import { type Api, pageContext, type RouteArgs, sentFormContext } from "../context.server.ts";
import { type FormFailure, keepableValues } from "../form-failure.ts";
import { findSession } from "../login/session.server.ts";
import { readForm, type TakeFile } from "../read-form.server.ts";
import { redirectOrAppError, stackOf } from "../render/errors.server.ts";
import { dropDraft, keepDraft } from "./draft.server.ts";
import { type Fields, openForm } from "./fields.server.ts";
import { CANCEL_MARK, EXIT_MARK, FACTOR_MARK, USER_MARK } from "./marks.ts";
import { requireSameUser } from "./same-user.server.ts";
import { checkProof, listMethods } from "./sudo-mode.server.ts";

// These name what a form lost on its way through `ConfirmIdentity`, which resends no file and no password.
const LOST_FILE = "_lostFile";
const LOST_TEXT = "_lostText";

/** Asks again for what the form has lost, so that the procedure does not call it missing. */
function requireNothingLost(fields: URLSearchParams): void {
  const lost = [
    ...fields.getAll(LOST_FILE).map((name) => [name, [m.chooseFileAgain()]] as const),
    ...fields.getAll(LOST_TEXT).map((name) => [name, [forms.typeItAgain()]] as const),
  ];
  fields.delete(LOST_FILE);
  fields.delete(LOST_TEXT);
  if (lost.length > 0)
    throw invalidInput(Object.fromEntries(lost.map(([name, errors]) => [name, [...errors]])));
}

/** The form as it was before the sudo prompt. */
function cancel(fields: URLSearchParams) {
  const failure: FormFailure = {
    message: forms.cancelled(),
    fieldErrors: {},
    values: keepableValues(fields),
    needsReauth: false,
    isWarning: true,
  };
  return data({ failure });
}

/** Like `submit`, and each file goes to `takeFile` as it arrives. */
export async function submitWith<T>(
  args: RouteArgs,
  takeFile: TakeFile,
  call: (api: Api, field: Fields) => Promise<T>,
) {
  const fields = new URLSearchParams();
  let fileField = "";
  const page = args.context.get(pageContext);
  const { api } = page;
  try {
    await readForm(args.request, fields, (file) => {
      fileField = file.field;
      return takeFile(file);
    });
    args.context.set(sentFormContext, fields);
    const mark = fields.get(USER_MARK);
    if (mark) {
      requireSameUser(mark, findSession(args) ?? (await api.auth.session()));
      await dropDraft(args, mark);
    }
    if (fields.has(CANCEL_MARK)) return cancel(fields);
    await checkProof(api, new Map(fields));
    requireNothingLost(fields);
    return await call(...openForm(page, args.url, fields));
  } catch (error) {
    const { message, data: details } = errorShape(redirectOrAppError(args, error));
    const { fieldErrors = {}, requestId } = details;
    const failure: FormFailure = {
      message: requestId ? m.withReference({ message, requestId }) : message,
      reason: details.reason,
      fieldErrors,
      ...stackOf(error),
      values: keepableValues(fields),
      isPrivate: !!findSession(args),
      needsReauth:
        details.reason === "REAUTH_REQUIRED" ||
        Object.keys(fieldErrors).some((name) => name.startsWith("reauth")),
    };
    if (failure.needsReauth) {
      const passwords = [...new Set(fields.keys())].filter(
        (name) => /^(?!reauth).*password/i.test(name) && fields.get(name) && !failure.values[name],
      );
      if (passwords.length > 0) failure.values[LOST_TEXT] = passwords;
      if (fileField) failure.values[LOST_FILE] = fileField;
      // A form that was asking for the second factor must again.
      if ("needsSecondFactor" in details) failure.values[FACTOR_MARK] = "true";
      Object.assign(
        failure,
        await listMethods(api, FACTOR_MARK in failure.values).catch(() => ({})),
      );
      // The user may choose a login on another page.
      if (!fields.has(EXIT_MARK))
        failure.isTooLongToKeep = !(await keepDraft(args, fields, "prompt"));
    }
    return data({ failure }, details.httpStatus);
  }
}
