import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { plantCompany } from "./company.ts";

async function enter(app, client, email, inviteCode?, fields?) {
  const acme = await plantCompany(app, "example.com");
  return acme
    .pass(client, email, { inviteCode })
    .catch((error) =>
      fields && error.data.needsSignUpFields
        ? client.api.sso.finish.mutate({ orgId: acme.orgId, fields })
        : Promise.reject(error),
    );
}

async function add(user) {
  // It takes a verified email. Without one, the provider's word reclaims the account instead.
  const acme = await plantCompany(new TestApp(), "example.com");
  await outcome(user.api.sso.link.mutate({ orgId: acme.orgId })).then((it) =>
    it === "EMAIL_NOT_VERIFIED" ? user.api.sso.link.mutate({ orgId: acme.orgId }) : acme.link(user),
  );
}

export const ways = [
  { name: "single sign-on", provesAddress: true, asksByMail: true, add, enter, signUp: enter },
];
