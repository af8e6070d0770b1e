import { startClientDocuments } from "./services/client-documents.ts";
import { startGithub } from "./services/github.ts";
import { startIdentityProvider } from "./services/identity-provider.ts";
import { startIssuers } from "./services/issuers.ts";
import { startOidc } from "./services/oidc.ts";
import { startPwnedPasswords } from "./services/pwned-passwords.ts";
import { startResend } from "./services/resend.ts";
import { startTurnstile } from "./services/turnstile.ts";

/** Starts the stand-ins for outside services. A test gets an address with `inject(name)`. */
export default async function startServices(project) {
  const services = {
    turnstile: await startTurnstile(),
    clientDocuments: await startClientDocuments(),
    identityProvider: await startIdentityProvider(),
    resend: await startResend(),
    pwnedPasswords: await startPwnedPasswords(),
    issuers: await startIssuers(),
    oidc: await startOidc(),
    github: await startGithub(),
  };
  for (const [name, { url }] of Object.entries(services)) project.provide(name, url);
  // Every TestApp gets these, so that the cleanup cron never calls the real service.
  project.provide(
    "serviceVars",
    Object.assign({}, ...Object.values(services).map((it) => it.vars)),
  );
  return () => Object.values(services).forEach((service) => service.close());
}
