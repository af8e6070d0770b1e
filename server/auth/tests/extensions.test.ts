import { eq, sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { z } from "zod";
import { Change } from "#server/platform/change.ts";
import { defineConfig, defineSettings } from "#server/platform/config.ts";
import { Mailer } from "#server/platform/email/email.ts";
import { AppError } from "#server/platform/errors.ts";
import { TestApp } from "#test/app.ts";
import { outcome, refusal } from "#test/client.ts";
import { textField } from "../fields.ts";
import { requiredStep } from "../required-steps.ts";
import { identities } from "../schema.ts";
import { secondFactor } from "../second-factor.ts";

test("required steps run in order, and each counts", async () => {
  const step = (page, isPending) => requiredStep({ page, isPending, message: "First this." });
  const forAnn = eq(identities.email, "ann@example.com");
  const app = new TestApp({ extensions: [step("/first", forAnn), step("/second", sql`true`)] });
  const pageOf = async (email) =>
    (await refusal((await app.signUp({ email })).api.profile.get.query())).setupPage;
  expect([await pageOf("ann@example.com"), await pageOf("bob@example.com")]).toEqual([
    "/first",
    "/second",
  ]);
});

test.each(["welcome", "/welcome/", "/welcome?first", "/welcome/:step"])(
  "%s, which would redirect to itself, cannot be the page of a step",
  (page) =>
    expect(() => requiredStep({ page, isPending: sql`true`, message: "First this." })).toThrow(
      "a plain path",
    ),
);

test("each second factor challenges its own users", async () => {
  const factor = (name) =>
    secondFactor.add({
      isOn: eq(identities.email, `${name}@example.com`),
      challenge: () => new AppError(name, "UNAUTHORIZED", "Show it."),
    });
  const app = new TestApp({ extensions: [factor("ann"), factor("bob")] });
  const answers = [];
  for (const name of ["ann", "bob", "cat"])
    answers.push(
      await outcome(app.logIn((await app.signUp({ email: `${name}@example.com` })).email)),
    );
  expect(answers).toEqual(["ann", "bob", "OK"]);
});

test("a feature's settings have defaults, and a bad one is rejected by name", () => {
  const settings = defineSettings("notes", { max: z.int().default(5) });
  expect(settings.read(defineConfig())).toEqual({ max: 5 });
  expect(settings.read(defineConfig({ features: [settings.set({ max: 7 })] }))).toEqual({ max: 7 });
  expect(() => settings.set({ mx: 7 })).toThrow("notes.mx is not a setting");
});

test("text of several lines keeps them, in a field and in an email, and stays text", async () => {
  const text = textField("A note").parse(" one\r\n<two>\0 ");
  expect(text).toBe("one\n<two>");
  const app = new TestApp();
  const container = app.container();
  const change = new Change(container);
  container
    .get(Mailer)
    .send(change, { email: "ann@example.com" }, { subject: "Note", paragraphs: [text] });
  await change.commit();
  const [mail] = await app.mail("ann@example.com");
  expect(mail.text).toContain(text);
  expect(mail.html).toMatch(/one<br>&[^;]+;two/);
});
