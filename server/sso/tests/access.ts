import { anyone, fromRole, recentlySignedIn, signedIn } from "#test/access.ts";
import { oidcAt } from "./company.ts";

const inSudo = (input = {}, result?) => ({
  ...fromRole("OWNER", () => input, result),
  jwt: "REAUTH_REQUIRED",
});
const inOrg = ({ orgId }) => ({ orgId, query: "" });
const domain = { domain: "acme.example" };

export const access = {
  "sso.get": fromRole("OWNER"),
  "sso.addDomain": inSudo(domain),
  "sso.verifyDomain": inSudo(domain, "NOT_FOUND"),
  "sso.removeDomain": inSudo(domain, "NOT_FOUND"),
  "sso.saveConnection": inSudo({ oidc: oidcAt() }),
  "sso.removeConnection": inSudo({}, "NOT_FOUND"),
  "sso.require": inSudo({ isRequired: false }),
  "sso.setJoinRole": inSudo({ role: "VIEWER" }, "NOT_FOUND"),
  "sso.find": anyone({ email: "ann@acme.example" }, "NOT_FOUND"),
  "sso.start": anyone(inOrg, "NOT_FOUND"),
  "sso.complete": anyone(inOrg, "NOT_FOUND"),
  "sso.getWaiting": anyone(inOrg, "NOT_FOUND"),
  "sso.finish": anyone(inOrg, "NOT_FOUND"),
  "sso.link": recentlySignedIn(inOrg, "NOT_FOUND"),
  "sso.getLimit": signedIn(),
  "sso.sendProofLink": signedIn(),
  "sso.prove": { ...signedIn({ token: "guess" }, "INVALID_TOKEN"), jwt: "NOT_SIGNED_IN" },
  "sso.listLinks": signedIn(),
  "sso.unlink": recentlySignedIn(inOrg, "NOT_FOUND"),
};
