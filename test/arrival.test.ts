import { expect, test } from "vitest";
import built from "../build/server/index.js";
import { TestApp } from "./app.ts";
import { PASSWORD } from "./client.ts";
import { ways } from "./ways.ts";

// What someone arrives with must survive every page that leads in, without JavaScript.
const ARRIVAL = {
  redirect: "/settings/activity?a=1&b=2",
  email: "ann+x@example.com",
  invite: "o p&n",
};
const QUERY = `?${new URLSearchParams(ARRIVAL)}`;

const start = (vars?) =>
  new TestApp({ worker: built, vars: Object.assign({}, ...ways.map((it) => it.vars), vars) });
const parse = (path) => new URL(path.replaceAll("&amp;", "&"), "http://localhost:5173");
const queryOf = (url) => Object.fromEntries(url.searchParams);
const targetOf = (response) => parse(response.headers.get("Location"));

/** Where a page's links and buttons lead under /auth. That includes the way back from its language switch. */
async function exitsOf(response) {
  const found = (await response.text()).matchAll(
    /(?:href|action|value)="(\/auth\/[^"]*\?[^"]*)"|href="(\/auth\/[^"]*)"/gi,
  );
  return [...found].map(([, withQuery, link]) => parse(withQuery ?? link));
}

test.each([
  ["a visitor", {}],
  ["someone who is changing account", { again: "other" }],
])("for %s, every way from the login page keeps the arrival", async (_, more) => {
  const app = start({ REGISTRATION_INVITE_CODE: ARRIVAL.invite });
  const client = more.again ? await app.signUp({ inviteCode: ARRIVAL.invite }) : app.client();
  const arrival = { ...ARRIVAL, ...more };
  const paths = new Set(["/auth/login"]);
  for (const path of paths) {
    const response = await client.fetch(`${path}?${new URLSearchParams(arrival)}`);
    expect(response.status, path).toBe(200);
    const exits = await exitsOf(response);
    expect(
      exits.map((it) => it.pathname),
      path,
    ).toContain("/auth/login");
    for (const exit of exits) {
      expect(queryOf(exit), `${path} to ${exit.pathname}`).toEqual(arrival);
      paths.add(exit.pathname);
    }
  }
  expect([...paths]).toEqual(expect.arrayContaining(["/auth/register", "/auth/forgot-password"]));
});

test("a rejected form passes on the email and the invite code that it had", async () => {
  const client = start({ REGISTRATION_INVITE_CODE: "right" }).client();
  const path = `/auth/register?${new URLSearchParams({ redirect: ARRIVAL.redirect })}`;
  const sent = { email: ARRIVAL.email, password: PASSWORD, inviteCode: ARRIVAL.invite };
  const exits = await exitsOf(await client.post(path, sent));
  expect(queryOf(exits.find((it) => it.pathname === "/auth/login"))).toEqual(ARRIVAL);
});

test("a reset in another browser ends at the login form, with the email and the destination", async () => {
  const app = start();
  const { email } = await app.signUp();
  const { redirect } = ARRIVAL;
  const asked = await app.client().post(`/auth/forgot-password${QUERY}`, { email });
  expect(queryOf(targetOf(asked))).toEqual({ ...ARRIVAL, email });
  const [link] = /http\S+reset-password\S+/.exec((await app.mail(email))[0].text);
  const phone = app.client();
  const done = await phone.post(link, { newPassword: "NewSecret2" });
  expect(queryOf(targetOf(done))).toEqual({ redirect, email });
  const exits = await exitsOf(await phone.fetch(link));
  for (const exit of exits) expect(queryOf(exit)).toEqual({ redirect });
  expect(exits.map((it) => it.pathname)).toContain("/auth/login");
});

test("a verification link keeps its destination, whoever opens it and however often", async () => {
  const app = start();
  const { redirect } = ARRIVAL;
  async function getLink() {
    const user = await app.signUp();
    await user.api.auth.resendVerification.mutate({ redirect });
    return [user, /http\S+verify-email\S+/.exec((await app.mail(user.email))[0].text)[0]];
  }
  const [ann, link] = await getLink();
  const login = targetOf(await app.client().post(link));
  expect(login.searchParams.get("email")).toBe(ann.email);
  expect((await ann.post(link)).headers.get("Location")).toBe(redirect);
  expect((await ann.post(link)).status).toBe(302);
  expect(await (await ann.fetch(link)).text()).toContain(
    `href="${redirect.replace("&", "&amp;")}"`,
  );

  // A tab that still offers "Resend email".
  const resent = await ann.post(`/auth/verify-email${QUERY}`);
  expect(resent.headers.get("Location")).toBe(redirect);
  expect(await (await ann.fetch("/dashboard")).text()).toContain("Your email address is verified.");

  const [, other] = await getLink();
  const reclaimed = await app.client().post(other, { intent: "reclaim" });
  expect(reclaimed.headers.get("Location")).toBe(redirect);
});

test("logging out keeps the arrival", async () => {
  const ann = await start().signUp();
  expect(await (await ann.fetch(`/auth/verify-email${QUERY}`)).text()).toContain(
    `action="/auth/logout?${new URLSearchParams({ redirect: ARRIVAL.redirect })}"`,
  );
  const response = await ann.post(`/auth/logout${QUERY}&again=other`);
  expect(queryOf(targetOf(response))).toEqual({ ...ARRIVAL, "logged-out": "" });
});

test("only someone who is logged in is asked to confirm that it is them", async () => {
  const app = start();
  const open = async (client) => (await client.fetch("/auth/login?again")).text();
  expect(await open(app.client())).not.toContain(">Confirm that it is you<");
  const prompt = await open(await app.signUp());
  expect(prompt).toContain(">Confirm that it is you<");
  expect(prompt).toContain(">Cancel</a>");
  expect(prompt).not.toContain('href="/auth/register');
});
