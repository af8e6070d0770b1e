import { fromApp } from "../lib/app.ts";
import { randomToken } from "../lib/crypto.ts";
import { envFlag } from "../lib/environment.ts";
import { readProdSecrets } from "../lib/production.ts";
import { appendVars, secretsSource, type Vars } from "../lib/vars-files.ts";

const { KEY_NAMES } = await fromApp("expectations", "KEY_NAMES");

/** Makes the keys of a first deploy. `deployed` names the secrets that the Worker has. */
export function generateMissingKeys(deployed: string[]): void {
  if (deployed.includes("JWT_SECRET")) return;
  const { file, variable } = secretsSource();
  const missing = ["JWT_SECRET", "ENCRYPTION_SECRET"].filter(
    (name) => !readProdSecrets()[name] && !deployed.includes(name),
  );
  if (missing.length === 0) return;
  if (/^(?!false$|0$)./.test(process.env.CI ?? process.env.WORKERS_CI ?? ""))
    throw new Error(
      `A first deploy needs ${missing.join(" and ")}, and what is generated in CI is lost with the runner.\nMake each with \`openssl rand -hex 32\`, and add them as NAME=value lines to the CI secret ${variable}.`,
    );
  // Saved first, because Cloudflare never gives a secret back and rotating needs the old value.
  appendVars(file, Object.fromEntries(missing.map((name) => [name, randomToken()])));
  console.log(`The Worker's secrets are in ${file}. Keep a copy in your password manager.`);
}

/** The secrets to upload: all of the file's, except a key that the Worker already has. */
export function chooseSecrets(deployed: string[], vars: Vars): Vars {
  const secrets = readProdSecrets();
  const isUploaded = (name: string) => !(KEY_NAMES.includes(name) && deployed.includes(name));
  const chosen = Object.fromEntries(Object.entries(secrets).filter(([name]) => isUploaded(name)));
  const kept = deployed.filter((name) => !(name in chosen || name in vars));
  if (Object.keys(chosen).length > 0) console.log(`Uploading ${Object.keys(chosen).join(", ")}.`);
  if (kept.length > 0)
    console.log(
      `The Worker keeps its own ${kept.join(", ")}. \`npx wrangler secret delete NAME${envFlag()}\` removes one.`,
    );
  return chosen;
}
