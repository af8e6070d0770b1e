// Runs an action: reads its form, checks whom it is for, and turns an error into the form's failure.
import { data } from "react-router";
import { m } from "#messages/platform/en.ts";
import { invalidInput } from "#server/platform/errors.ts";
import { errorShape } from "#server/platform/trpc.ts";
import { type Api, pageContext, type RouteArgs } from "../context.server.ts";
import { type FormFailure, keepableValues } from "../form-failure.ts";
import { findSession } from "../login/session.server.ts";
import { readForm, type TakeFile } from "../read-form.server.ts";
import { redirectOrAppError, stackOf } from "../render/errors.server.ts";
import { type Fields, openForm } from "./fields.server.ts";
import { USER_MARK } from "./marks.ts";
import { requireSameUser } from "./same-user.server.ts";
import { checkProof, listProofs } from "./sudo-mode.server.ts";

/** Names a file that the form lost on its way through `ConfirmIdentity`, which can resend only text. */
const LOST_FILE = "_lostFile";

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
    const mark = fields.get(USER_MARK);
    if (mark) requireSameUser(mark, findSession(args) ?? (await api.auth.session()));
    await checkProof(api, new Map(fields));
    const lostFile = fields.get(LOST_FILE);
    fields.delete(LOST_FILE);
    if (lostFile) throw invalidInput({ [lostFile]: [m.chooseFileAgain()] });
    return await call(...openForm(page, args.url, fields));
  } catch (error) {
    const { message, data: details } = errorShape(redirectOrAppError(args, error));
    const { fieldErrors = {}, requestId } = details;
    const failure: FormFailure = {
      message: requestId ? m.withReference({ message, requestId }) : message,
      fieldErrors,
      ...stackOf(error),
      values: keepableValues(fields),
      isPrivate: !!findSession(args),
      needsReauth:
        details.reason === "REAUTH_REQUIRED" ||
        Object.keys(fieldErrors).some((name) => name.startsWith("reauth")),
    };
    if (failure.needsReauth) {
      if (fileField) failure.values[LOST_FILE] = fileField;
      // A form that had no password field was asking for the second factor, and must again.
      const hadNoPassword = details.reason !== "REAUTH_REQUIRED" && !fields.has("reauthPassword");
      const needsSecondFactor = "needsSecondFactor" in details || hadNoPassword;
      failure.proofs = await listProofs(api, needsSecondFactor).catch(() => undefined);
    }
    return data({ failure }, details.httpStatus);
  }
}
