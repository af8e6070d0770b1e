import { expect, test } from "vitest";
import { currentLocale, defineWords } from "#messages/words.ts";
import { changePassword } from "#server/account/tests/changes.ts";
import { protectedProcedure } from "#server/auth/guards.ts";
import { TestApp } from "#test/app.ts";
import { outcome, PASSWORD, refusal } from "#test/client.ts";
import { addTestSpanish } from "#test/spanish.ts";
import { Change } from "../change.ts";
import { Mailer } from "../email/email.ts";
import { renderEmail } from "../email/template.ts";
import { findAccepted } from "../i18n/accept-language.ts";
import { inLanguage } from "../i18n/language.ts";
import { publicProcedure } from "../trpc.ts";

addTestSpanish();

const start = (locales = ["en", "es"]) => new TestApp({ config: { i18n: { locales } } });
const [ENGLISH, SPANISH] = ["Log in to continue.", "Inicia sesión para continuar."];

test.each([
  [{}, ENGLISH],
  [{ "Accept-Language": "fr, es-MX;q=0.8, en;q=0.5" }, SPANISH],
  [{ "Accept-Language": "es;q=0, *" }, ENGLISH],
  [{ "Accept-Language": "en", Cookie: "cruz_locale=es" }, SPANISH],
  [{ "Accept-Language": "es", Cookie: "cruz_locale=constructor" }, SPANISH],
])("with %j an error says %s, and keeps its reason", async (headers, message) => {
  expect(await refusal(start().client(headers).api.auth.session.query())).toMatchObject({
    message,
    reason: "NOT_SIGNED_IN",
  });
});

test("the first language is the default, and one that is not offered is not spoken", async () => {
  const ask = async (app) =>
    (await refusal(app.client({ "Accept-Language": "en" }).api.auth.session.query())).message;
  expect([await ask(start(["es"])), await ask(start(["en"]))]).toEqual([SPANISH, ENGLISH]);
});

test("simultaneous requests in two languages never mix", async () => {
  const app = start();
  const locales = Array.from({ length: 20 }, (_, index) => ["en", "es"][index % 2]);
  const answers = await Promise.all(
    locales.map((locale, index) =>
      refusal(
        app
          .client({ "Accept-Language": locale })
          .api.auth.login.mutate({ email: `a${index}@example.com`, password: PASSWORD }),
      ),
    ),
  );
  expect(answers.map(({ message }) => (message.startsWith("El correo") ? "es" : "en"))).toEqual(
    locales,
  );
});

test("an email is in its recipient's saved language, whoever caused it", async () => {
  const app = start();
  const email = "ana@example.com";
  const ana = app.client({ "Accept-Language": "es" });
  await ana.api.auth.register.mutate({ email, password: PASSWORD });
  await app.client({ "Accept-Language": "en" }).api.auth.requestPasswordReset.mutate({ email });
  const [reset] = await app.mail(email);
  expect([reset.subject, reset.text, reset.html]).toEqual([
    "Restablece tu contraseña",
    expect.stringContaining("durante 24 horas"),
    expect.stringContaining('lang="es"'),
  ]);
  expect(await outcome(ana.api.account.setLanguage.mutate({ locale: "fr" }))).toBe("INVALID_INPUT");
  await ana.api.account.setLanguage.mutate({ locale: "en" });
  await changePassword(ana);
  expect((await app.mail(email))[0].subject).toBe("Your password was changed");
});

test("a missing message falls back to English, with its plurals, and a value stays text", () => {
  const m = defineWords("mine", {
    files: { one: "{name} has a file", other: "{name} has {count} files" },
  });
  expect(
    inLanguage("es", () => [1, 2].map((count) => m.files({ name: "{count} $&", count }))),
  ).toEqual(["{count} $& has a file", "{count} $& has 2 files"]);
});

test.each([
  ["sr-Latn-RS", "sr-Cyrl sr-Latn", "sr-Latn"],
  ["sr-ME", "sr-Cyrl sr-Latn", "sr-Latn"],
  ["sr", "sr-Latn sr-Cyrl", "sr-Cyrl"],
  ["zh-TW", "zh-Hans zh-Hant", "zh-Hant"],
  ["zh-HK, en;q=0.5", "zh-Hans en", "en"],
  ["zh-HK", "en zh-Hans", "zh-Hans"],
  ["pt-PT", "pt-BR pt-PT", "pt-PT"],
  ["es-MX", "es-ES es es-419", "es-419"],
  ["de-AT", "de-CH de", "de"],
  ["C, *, de_DE.UTF-8", "en de", "de"],
  ["no-NO", "en nb", "nb"],
  ["iw", "en he", "he"],
])("%s picks, of %s, %s", (header, offered, expected) => {
  expect(findAccepted(header, offered.split(" "))).toBe(expected);
});

test("mail to a stranger is in their own request's language, and never in a sender's", async () => {
  const mailStranger = ({ ctx: { container } }) => {
    const change = new Change(container);
    container.get(Mailer).send(change, { email: "new@example.com" }, () => ({
      subject: currentLocale(),
      paragraphs: [],
    }));
    return change.commit();
  };
  const app = new TestApp({
    config: { i18n: { locales: ["en", "es"] } },
    routers: {
      ask: publicProcedure.mutation(mailStranger),
      send: protectedProcedure.mutation(mailStranger),
    },
  });
  const ann = await app.signUp();
  ann.headers["Accept-Language"] = "es";
  for (const path of ["ask", "send"]) await app.call(ann, path).then(() => app.settle());
  expect((await app.mail("new@example.com")).map((it) => it.subject)).toEqual(["en", "es"]);
});

test("what is inside an email's body has its direction, and a link to copy", () => {
  const content = { subject: "s", paragraphs: [], action: { label: "Go", path: "/go" } };
  const { html } = inLanguage("ar", () => renderEmail(content, "App", "https://app.test"));
  expect(html.split(/<body[^>]*>/)[1]).toMatch(
    /^<div lang="ar" dir="rtl" style="max-width[^]*<p dir="ltr"[^>]*>https:\/\/app.test\/go</,
  );
});
