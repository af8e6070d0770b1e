import { checkLocal } from "../doctor/local.ts";
import { checkMail } from "../doctor/mail.ts";
import { checkRemote } from "../doctor/remote.ts";
import { chooseEnvironment, type Target } from "../lib/environment.ts";

export async function doctor(values: Target & { mail?: string }): Promise<void> {
  chooseEnvironment(values);
  if (values.mail !== undefined) return checkMail(values.mail, values.remote);
  await (values.remote ? checkRemote() : checkLocal());
}
