// walks.test.ts copies this into a project's e2e/, and runs it there.
import { globSync, readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { TOTP } from "otpauth";
import { providerVars } from "#test/services/providers.ts";
import { test } from "../../../e2e/fixtures.ts";
import { PASSWORD } from "../../../e2e/visitor.ts";

test.use({ vars: providerVars("", "http://127.0.0.1:9") });

// Addresses, links, paths, codes and brands are the same in any language.
const NOT_WORDS =
  /\S*[@/]\S*|\b(?=\w*\d)[\w-]+|[A-Z2-7]{32}|GitHub|Microsoft Entra|Okta|Google Workspace|example\.com|(Headless)?Chrome|Linux|UTC/g;
const latinIn = (text) => text.replace(NOT_WORDS, "").match(/[a-z]{2,}/gi) ?? [];

function readText() {
  for (const it of document.querySelectorAll("script, [translate=no]")) it.remove();
  const labelled = [...document.querySelectorAll("[aria-label], [placeholder], [alt], [title]")];
  const labels = labelled.flatMap((it) =>
    ["aria-label", "placeholder", "alt", "title"].map((name) => it.getAttribute(name)),
  );
  const walker = document.createTreeWalker(document.documentElement, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) labels.push(walker.currentNode.data);
  return labels.join(" ");
}

test("the walk @js", async ({ visitor, newVisitor, server }) => {
  test.setTimeout(250_000);
  const { page, email } = visitor;
  const [stranger, other] = [await newVisitor(), await newVisitor()];
  for (const it of [visitor, stranger, other]) {
    await it.page.context().addCookies([{ name: "cruz_locale", value: "ar", url: server.url }]);
    await it.page.setViewportSize({ width: 360, height: 720 });
  }
  const seen = [];
  async function check(path, { page: tab } = visitor, isRefused = false) {
    await (tab === page ? visitor : stranger).open(path);
    if (isRefused) {
      await tab.locator("main form button[type=submit]").first().click();
      await tab.getByRole("alert").first().waitFor();
    }
    seen.push(new URL(tab.url()).pathname);
    expect
      .soft(
        await tab.evaluate(() => [
          document.dir,
          document.documentElement.lang,
          document.documentElement.scrollWidth,
        ]),
        path,
      )
      .toEqual(["rtl", "ar", 360]);
    if (process.env.SCREENSHOTS)
      await tab.screenshot({ path: `${process.env.SCREENSHOTS}/rtl-${seen.length}.png` });
    expect.soft(latinIn(await tab.evaluate(readText)), path).toEqual([]);
  }

  const { user } = await visitor.call("auth.register", { email, password: PASSWORD, name: "Аня" });
  for (const path of ["/dashboard", "/auth/verify-email", await visitor.link("verify-email")])
    await check(path);
  await check(await visitor.link("verify-email"), stranger);
  await visitor.call("auth.verifyEmail", {
    token: (await visitor.link("verify-email")).split("/").at(-1),
  });
  const { id: orgId } = await visitor.call("org.create", { name: "Юг" });
  await server.query("insert into admins values (?)", user.id);
  // First, because an invitation to someone with no account is in the default language.
  const { user: them } = await other.call("auth.register", {
    email: other.email,
    password: PASSWORD,
    name: "Боб",
  });
  await visitor.call("invitation.create", { orgId, email: other.email, role: "OWNER" });
  await check(await other.link("invitations"), stranger);
  await other.call("invitation.accept", {
    token: (await other.link("invitations")).split("/").at(-1),
  });
  await visitor.call("member.updateRole", { orgId, userId: them.id, role: "ADMIN" });
  const phone = new TOTP({ secret: (await other.call("twoFactor.begin")).secret });
  await other.call("twoFactor.confirm", { code: phone.generate() });
  await other.call("account.delete");
  for (const act of ["ban", "unban", "clearSecondFactor", "sendResetLink"])
    await visitor.call(`admin.${act}`, { userId: them.id, reason: "Нет" });
  await visitor.call("account.changePassword", {
    currentPassword: PASSWORD,
    newPassword: PASSWORD,
  });
  await visitor.call("account.changeEmail", { newEmail: stranger.email });
  await visitor.call("magicLink.request", { email });
  await visitor.call("apiKey.create", {
    name: "Бот",
    scopes: ["org:read"],
    orgId,
    expiresInDays: 9,
  });
  await stranger.page.request.post("/auth/email-code", { form: { email } });
  await check("/auth/email-code/enter", stranger, true);

  for (const path of [
    "/auth/register",
    "/auth/login",
    "/auth/forgot-password",
    "/auth/magic-link",
    "/auth/email-code",
    "/auth/sso",
    await other.link("reset-password"),
  ])
    await check(path, stranger, true);
  for (const path of [
    "/",
    "/nowhere",
    "/auth/undo/dead",
    "/auth/oauth/github",
    "/auth/oauth/github/finish",
    "/auth/oauth/github/callback",
    ...["", "/callback", "/finish"].map((it) => `/auth/sso/none${it}`),
    await visitor.link("undo"),
    await visitor.link("magic-link"),
    await stranger.link("change-email"),
  ])
    await check(path, stranger);
  const { secret } = await visitor.call("twoFactor.begin");
  await check("/settings/two-factor");
  const { recoveryCodes } = await visitor.call("twoFactor.confirm", {
    code: new TOTP({ secret }).generate(),
  });
  const registered = await visitor.page.request.post("/oauth/register", {
    data: { client_name: "Помощник", redirect_uris: ["https://assistant.example/"] },
  });
  const pkce = `code_challenge=${"a".repeat(43)}&code_challenge_method=S256`;
  for (const path of [
    `/oauth/authorize?response_type=code&client_id=${(await registered.json()).client_id}&${pkce}`,
    ..."profile account security connections passkeys two-factor api-keys connected-apps sso sessions activity export"
      .split(" ")
      .map((it) => `/settings/${it}`),
    ...["", "/members", "/activity", "/settings", "/sso", "/directory"].map(
      (it) => `/orgs/${orgId}${it}`,
    ),
    ...["", "/jobs", `/users/${them.id}`, `/users/${them.id}/organizations`].map(
      (it) => `/admin${it}`,
    ),
    "/orgs/new",
    "/orgs/switch",
    "/deleted-orgs",
    "/dev/emails",
  ])
    await check(path);
  await check(`/orgs/${orgId}/members/role?user=${them.id}&role=VIEWER`);
  await server.query(
    `insert into scim_users (id, org_id, position, name_key, attributes, is_active, user_id, version, created_at, updated_at)
      values ('u', ?, 1, 'u', '{}', 1, ?, 1, 0, 0)`,
    orgId,
    them.id,
  );
  await server.query(
    `insert into scim_groups (id, org_id, position, name_key, display_name, created_at, updated_at)
      values ('g', ?, 1, 'g', 'Все', 0, 0)`,
    orgId,
  );
  await server.query("insert into scim_group_members values ('g', 'u')");
  await check(`/orgs/${orgId}/directory/role?group=g&role=VIEWER`);
  await server.query(
    "insert into sso_unproven_accounts select id, 'another', 0, 0 from identities where email = ?",
    email,
  );
  await visitor.call("sso.sendProofLink");
  for (const path of ["/dashboard", "/auth/confirm", await visitor.link("confirm")])
    await check(path);
  await server.query("delete from sso_unproven_accounts");
  await visitor.call("admin.impersonate", { userId: them.id, reason: "Нет" });
  await check("/");
  await visitor.call("admin.stopImpersonating");
  await stranger.page.request.post("/auth/login", { form: { email, password: PASSWORD } });
  await check("/auth/two-factor", stranger, true);
  await stranger.call("auth.login", { email: other.email, password: PASSWORD });
  await check("/auth/restore", stranger);
  await stranger.page.context().clearCookies();
  // Playwright's own locale would win over an extra header.
  await stranger.page.route("**/auth/cookies", async (route) =>
    route.fulfill({ response: await route.fetch({ headers: { "Accept-Language": "ar" } }) }),
  );
  await check("/auth/cookies", stranger);

  // So that a new page must join the walk.
  const routes = globSync("app/**/routes.ts").flatMap((file) => [
    ...readFileSync(file, "utf8").matchAll(/route\("([^"*]+)", "[^"]+\.tsx"\)/g),
  ]);
  const unseen = routes.filter(
    ([, path]) =>
      !seen.some((it) =>
        new RegExp(`/${path.replace(/\/:\w+\?/, "").replace(/:\w+/g, "[^/]+")}$`).test(it),
      ),
  );
  expect(unseen.map(([, path]) => path)).toEqual([]);

  await visitor.call("account.changeEmail", { newEmail: `2${email}` });
  await visitor.call("account.confirmEmailChange", {
    token: (await visitor.link("change-email", `2${email}`)).split("/").at(-1),
  });
  await expect.poll(() => server.query("select 1 from jobs where name = 'email.send'")).toEqual([]);
  await visitor.call("account.undo", {
    token: (await visitor.link("undo")).split("/").at(-1),
    code: recoveryCodes[0],
    newPassword: PASSWORD,
  });
  await expect.poll(() => server.query("select 1 from jobs where name = 'email.send'")).toEqual([]);
  for (const { subject, text, html } of await server.query("select * from mailbox")) {
    await page.setContent(html);
    expect.soft(latinIn(`${subject} ${text}`), subject).toEqual([]);
    expect(await page.evaluate(() => [document.dir, document.documentElement.scrollWidth])).toEqual(
      ["rtl", 360],
    );
  }
});

test("the footer switches the language, and a saved one follows the user", async ({
  user,
  visitor,
}) => {
  await user.open("/settings/account");
  await user.press(/^español$/i);
  await user.isOn("Cuenta");
  await visitor.open("/auth/login");
  await visitor.logIn(user.email);
  await visitor.isOn("Panel");
  await visitor.follow("Ajustes");
  await visitor.submit({ Nombre: "Ana" }, "Guardar perfil");
  await visitor.sees("Tu perfil está guardado.");
  // A public page's action speaks it too, though no guard has read the session.
  await visitor.open("/auth/forgot-password");
  await visitor.field("Correo").fill("x");
  await visitor.press(/^Enviar/);
  await expect(visitor.field("Correo")).toHaveAccessibleDescription(/correo|dirección/);
  await visitor.open("/");
  await expect(visitor.page.locator("html")).toHaveAttribute("lang", "es");
  await visitor.press("English");
  await visitor.sees("Go to your dashboard");
});

test("a language that is picked on the login page is kept and saved, once", async ({
  user,
  visitor,
  server,
}) => {
  const saved = async () =>
    (await server.query("select locale from identities where email = ?", user.email))[0].locale;
  await visitor.open("/auth/login");
  await visitor.press(/^español$/i);
  await visitor.call("auth.login", { email: user.email, password: PASSWORD });
  await visitor.open("/dashboard");
  await visitor.isOn("Panel");
  expect(await saved()).toBe("es");
  await user.call("account.setLanguage", { locale: "en" });
  await visitor.call("auth.login", { email: user.email, password: PASSWORD });
  expect(await saved()).toBe("en");
});
