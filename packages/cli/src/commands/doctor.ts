import { checkLocal } from "./doctor/local.ts";
import { checkMail } from "./doctor/mail.ts";
import { checkRemote } from "./doctor/remote.ts";
import { main, readFlags } from "./lib/cli.ts";
import { chooseEnvironment, REMOTE_FLAGS } from "./lib/environment.ts";

await main(async () => {
  const { values } = readFlags({ options: { ...REMOTE_FLAGS, mail: { type: "string" } } });
  chooseEnvironment(values);
  if (values.mail !== undefined) return checkMail(values.mail, values.remote);
  await (values.remote ? checkRemote() : checkLocal());
});
