import { expect } from "@playwright/test";
import { startIdentityProvider } from "../test/services/identity-provider.ts";
import { test } from "./fixtures.ts";

// The app is at localhost and the provider at 127.0.0.1, so the provider's post is really cross-site.
let provider;
test.use({
  async vars({}, provide) {
    provider ??= await startIdentityProvider();
    await provide(provider.vars);
  },
});
test.afterAll(() => {
  provider?.close();
  provider = undefined;
});

async function passProvider({ page }, protocol, email) {
  await page.getByLabel("Provider email").fill(email);
  await page.getByRole("button", { name: "Allow" }).click();
  if (protocol === "SAML") {
    const post = page.waitForRequest(/\/acs$/);
    await page.getByRole("button", { name: "Return" }).click();
    expect(await (await post).headerValue("Cookie")).toBeNull();
  }
}

for (const protocol of ["SAML", "OpenID Connect"])
  test(`an owner sets up ${protocol}, and colleagues log in through it`, async ({
    newVisitor,
    server,
  }) => {
    const domain = `${crypto.randomUUID().slice(0, 8)}.example`;
    const [owner, ann, bob] = [await newVisitor(), await newVisitor(), await newVisitor()];
    [owner.email, ann.email, bob.email] = ["boss", "ann", "bob"].map((it) => `${it}@${domain}`);
    await owner.signUp();
    const { slug } = await owner.call("org.create", { name: "Acme" });
    await owner.open(`/orgs/${slug}`);
    await owner.follow("Single sign-on");

    await owner.submit({ Domain: domain }, "Add domain");
    await owner.press(`Verify ${domain}`);
    await owner.sees("We found no TXT record");
    const [name, record] = await owner.page.getByRole("listitem").locator("code").allTextContents();
    await fetch(`${provider.url}/dns-query?name=${name}`, {
      method: "PUT",
      body: JSON.stringify({ record }),
    });
    await owner.unfold(`Use ${protocol}`);
    await owner.checkPage();
    await owner.press(`Verify ${domain}`);
    await owner.sees("The domain is verified.");
    await owner.open(`/orgs/${slug}/sso`);
    await owner.unfold(`Use ${protocol}`);
    if (protocol === "SAML") {
      await owner.submit({ "Or paste its XML": "<html/>" }, "Save SAML provider");
      await owner.sees("exactly one identity provider");
      const buffer = Buffer.from(
        `\uFEFF${await (await fetch(`${provider.url}/saml/metadata`)).text()}`,
        "utf16le",
      );
      await owner
        .field("Your provider’s metadata file")
        .setInputFiles({ name: "idp.xml", mimeType: "text/xml", buffer });
      await owner.press("Save SAML provider");
    } else
      await owner.submit(
        { Issuer: `${provider.url}/oidc/main`, "Client ID": "app", "Client secret": "s3cret" },
        "Save OpenID provider",
      );
    await expect(owner.page.locator("[name=clientSecret]")).toHaveValue("");

    await owner.page.getByRole("link", { name: "Test the login" }).click();
    await passProvider(owner, protocol, "boss@example.com");
    await owner.sees(/not on a domain that this organisation has verified.*What the provider sent/);
    await owner.checkPage();
    await owner.page.getByRole("link", { name: "Try again" }).click();
    await passProvider(owner, protocol, owner.email);
    await owner.sees("Single sign-on is live.");
    await owner.press("Require single sign-on");
    await owner.sees("every 24 hours");

    await ann.open(`/auth/login?redirect=/orgs/${slug}/members`);
    await ann.follow("Continue with SSO");
    await ann.checkPage();
    await ann.field("Email").fill(ann.email);
    await ann.page.getByRole("button", { name: "Continue" }).click();
    // She stays there too long, and then starts again from where she was.
    await ann.field("Provider email").waitFor();
    await server.query("update sso_attempts set expires_at = 0");
    await passProvider(ann, protocol, ann.email);
    await ann.sees("expired");
    await ann.follow("Go back");
    await expect(ann.field("Email")).toHaveValue(ann.email);
    await ann.follow("Continue with SSO");
    await ann.page.getByRole("button", { name: "Continue" }).click();
    await ann.page.getByRole("button", { name: "Deny" }).click();
    if (protocol === "SAML") await ann.page.getByRole("button", { name: "Return" }).click();
    await ann.sees("(denied)");
    await expect(ann.page.getByRole("link", { name: "Go back" })).toHaveAttribute(
      "href",
      /members/,
    );
    await ann.page.getByRole("link", { name: "Try again" }).click();
    await passProvider(ann, protocol, ann.email);
    await ann.isOn("Members");
    await ann.open("/settings/security");
    await ann.follow("Manage single sign-on");
    await ann.sees("Acme");
    await ann.checkPage();

    // Her sudo prompt offers the provider, and her text waits for her.
    await server.query(
      "update sessions set authenticated_at = 0 where limited_to_org_id is not null",
    );
    await ann.open("/settings/account");
    await ann.submit({ "New email": `new-${ann.email}` }, "Change email");
    await expect(ann.field("Your password")).toHaveCount(0);
    await ann.page.getByRole("link", { name: "Continue with SSO for Acme" }).click();
    await passProvider(ann, protocol, ann.email);
    await ann.sees("To finish, press “Change email” again.");
    await expect(ann.field("New email")).toHaveValue(`new-${ann.email}`);

    // A form that is sent after the SSO login has expired comes back.
    await owner.open(`/orgs/${slug}/members`);
    await server.query(
      "update sso_credentials set valid_until = 0 where session_id in (select sessions.id from sessions join identities on identities.id = user_id where email = ?)",
      owner.email,
    );
    await owner.field("Email").fill(`cy@${domain}`);
    await owner.page.getByRole("button", { name: "Send invitation" }).click();
    await passProvider(owner, protocol, owner.email);
    await owner.sees("That has not been done yet.");
    await expect(owner.field("Email")).toHaveValue(`cy@${domain}`);

    // A password that she adds on the provider's word is hers to confirm, once she has more to lose.
    await ann.call("account.addPassword", { newPassword: "NewSecret2" });
    const own = await ann.call("org.create", { name: "Side project" });
    await ann.open("/orgs/switch");
    await ann.sees("Part of your account is hidden until you confirm that it is you.");
    await expect(ann.page.getByText("Side project")).toHaveCount(0);
    await ann.checkPage();
    await ann.open(`/orgs/${own.slug}/members`);
    await ann.isOn("Confirm that it is you");
    await ann.press("Email me a link");
    await ann.sees("We have emailed you a link.");
    await ann.open(await ann.link("confirm"));
    await ann.page.getByLabel("A password").check();
    await ann.checkPage();
    await ann.press("Confirm and continue");
    await ann.isOn("Members");

    // After her next login through the provider, that password is proof enough.
    await ann.call("auth.logout");
    await ann.open(`/auth/sso?redirect=/orgs/${own.slug}/members`);
    await ann.field("Email").fill(ann.email);
    await ann.page.getByRole("button", { name: "Continue" }).click();
    await passProvider(ann, protocol, ann.email);
    await ann.isOn("Confirm that it is you");
    await ann.checkPage();
    await ann.submit({ "Your password": "WrongSecret2" }, "Confirm and continue");
    await ann.submit({ "Your password": "NewSecret2" }, "Confirm and continue");
    await ann.isOn("Members");

    // An account from before: it confirms by email, and later a password login is sent to the provider and back.
    await bob.signUp();
    await bob.call("auth.logout");
    await bob.open("/auth/sso");
    await bob.field("Email").fill(bob.email);
    await bob.page.getByRole("button", { name: "Continue" }).click();
    await passProvider(bob, protocol, bob.email);
    await bob.isOn("Link your account?");
    await bob.checkPage();
    await bob.open(await bob.link("finish"));
    await bob.press("Link my account");
    await bob.isOnDashboard();
    await bob.call("auth.logout");
    await bob.open(`/orgs/${slug}/members`);
    await bob.field("Email").fill(bob.email);
    await bob.field("Password").fill("SecurePass1");
    await bob.page.getByRole("button", { name: "Log in", exact: true }).click();
    await passProvider(bob, protocol, bob.email);
    await bob.isOn("Members");

    // An unverified account: a warning, and then its password and the mailed link keep it whole.
    const cy = await newVisitor();
    cy.email = `cy@${domain}`;
    const login = { email: cy.email, password: "SecurePass1" };
    await cy.call("auth.register", login);
    await cy.call("auth.logout");
    await cy.open(`/auth/sso?email=${cy.email}&redirect=/orgs/${slug}/members`);
    await cy.page.getByRole("button", { name: "Continue" }).click();
    await passProvider(cy, protocol, cy.email);
    await cy.sees("never verified");
    await cy.follow(/^Did you make it/);
    await cy.field("Password").fill(login.password);
    await cy.page.getByRole("button", { name: "Log in", exact: true }).click();
    await passProvider(cy, protocol, cy.email);
    await cy.isOn("Link your account?");
    expect((await cy.api.auth.session.query()).user.emailVerified).toBeNull();
    await cy.open(await cy.link("finish"));
    await cy.press("Link my account");
    await cy.isOn("Members");
    await cy.call("auth.login", login);

    // The owner does not recognise the saved provider at a reset, which suspends it.
    await owner.call("auth.requestPasswordReset", { email: owner.email });
    await owner.open(await owner.link("reset-password"));
    await owner.page.getByLabel("The identity provider saved for Acme").uncheck();
    await owner.checkPage();
    await owner.submit({ "New password": "NewSecret2" }, "Reset password");
    await owner.logIn(owner.email, "NewSecret2");
    await owner.open(`/orgs/${slug}`);
    await owner.sees("single sign-on is suspended");
    await owner.follow("Open the SSO settings");
    await owner.sees("This provider logs nobody in");
    await owner.checkPage();
  });

test("a provider that takes only a form, redirects to another host, and never asks again", async ({
  newVisitor,
  server,
}) => {
  const domain = `${crypto.randomUUID().slice(0, 8)}.example`;
  const [owner, ann, loginHost] = [
    await newVisitor(),
    await newVisitor(),
    await startIdentityProvider(),
  ];
  owner.email = `boss@${domain}`;
  ann.email = `stale@${domain}`;
  const pass = async (visitor) => {
    if (!visitor.hasJavaScript) {
      await visitor.isOn("Going to your organisation’s login");
      await visitor.page.getByRole("button", { name: "Go there now" }).click();
    }
    await passProvider(visitor, "SAML", visitor.email);
  };
  await owner.signUp();
  const { id: orgId } = await owner.call("org.create", { name: "Acme" });
  await owner.call("sso.addDomain", { orgId, domain });
  await server.query(
    "update sso_domains set is_verified = 1, first_verified_at = 0 where domain = ?",
    domain,
  );
  await owner.open(`/orgs/${orgId}/sso`);
  await owner.unfold("Use SAML");
  await owner.press("Save SAML provider");
  await owner.sees("Choose your provider’s metadata file, or paste its XML.");
  const options = new URLSearchParams({ postsTo: loginHost.url, issuer: loginHost.url });
  const metadata = await (await fetch(`${provider.url}/saml/metadata?${options}`)).text();
  await owner.submit({ "Or paste its XML": metadata }, "Save SAML provider");
  await owner.page.getByRole("link", { name: "Test the login" }).click();
  await pass(owner);
  await owner.sees("Single sign-on is live.");

  await ann.open(`/auth/sso?email=${ann.email}&redirect=/settings/account`);
  await ann.page.getByRole("button", { name: "Continue" }).click();
  await pass(ann);
  await ann.field("New email").waitFor();
  await server.query(
    "update sessions set authenticated_at = 0 where limited_to_org_id is not null",
  );
  await ann.open("/settings/account");
  await ann.submit({ "New email": `new-${ann.email}` }, "Change email");
  await ann.page.getByRole("link", { name: "Continue with SSO for Acme" }).click();
  await pass(ann);
  await ann.sees("did not say that it asked you to log in again");
  await ann.checkPage();
  await ann.press("Email me a link");
  await ann.open(await ann.link("confirm"));
  await ann.press("Confirm and continue");
  await expect(ann.field("New email")).toHaveValue(`new-${ann.email}`);
  await ann.press("Change email");
  await expect(ann.page.getByRole("link", { name: "Continue with SSO for Acme" })).toHaveCount(0);

  // With JavaScript, the router leads there from a page whose CSP allows no such form.
  await owner.call("sso.require", { orgId, isRequired: true });
  await server.query("update sso_credentials set valid_until = 0");
  await owner.open(`/orgs/${orgId}/sso`);
  await owner.page.getByRole("link", { name: "Members" }).click();
  await pass(owner);
  await owner.isOn("Members");
  loginHost.close();

  await owner.call("sso.require", { orgId, isRequired: false });
  await owner.open(`/orgs/${orgId}/sso`);
  await owner.unfold(`Remove ${domain}`);
  await owner.sees(new RegExp(`Remove ${domain}\\?.*single sign-on stops for everyone`));
  await owner.press("Yes, remove it");
  await owner.sees(`The domain ${domain} is removed.`);
  await owner.sees("No domain is verified");
});

test("a stale tab does not remove a provider that has replaced the one it names", async ({
  user,
}) => {
  const { id: orgId } = await user.call("org.create", { name: "Acme" });
  const oidc = { issuer: `${provider.url}/oidc/main`, clientId: "app", clientSecret: "s3cret" };
  await user.call("sso.saveConnection", { orgId, oidc });
  await user.open(`/orgs/${orgId}/sso`);
  const metadata = await (await fetch(`${provider.url}/saml/metadata`)).text();
  await user.call("sso.saveConnection", { orgId, saml: { metadata } });
  for (const answer of ["has just changed the provider", "The provider is removed."]) {
    await user.unfold("Remove this provider");
    await user.press("Yes, remove this provider");
    await user.sees(answer);
  }
});
