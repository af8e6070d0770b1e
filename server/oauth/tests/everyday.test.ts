import { expect, inject, test } from "vitest";
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
import { query } from "#test/storage.ts";
import built from "../../../build/server/index.js";
import { signInWith, vars, visitProvider } from "./browser.ts";

const person = { email: "ann@example.com" };

test("a provider's login starts sudo mode only if the provider authenticated the user afresh", async () => {
  const app = new TestApp({ vars });
  await signInWith(app.client(), "oidc", person);
  const ann = app.client();
  const isInSudoMode = async () => (await outcome(ann.api.account.checkExport.query())) === "OK";
  await signInWith(ann, "oidc", person);
  expect(await isInSudoMode()).toBe(false);
  expect((await ann.api.oauth.start.mutate({ provider: "oidc" })).url).toContain(
    "prompt=login&max_age=0",
  );
  await signInWith(ann, "oidc", person);
  expect(await isInSudoMode()).toBe(true);

  const url = new URL((await ann.api.oauth.start.mutate({ provider: "oidc" })).url);
  for (const name of ["prompt", "max_age"]) url.searchParams.delete(name);
  await ann.api.oauth.complete.mutate({
    provider: "oidc",
    query: await visitProvider(url.href, person),
  });
  expect(await isInSudoMode()).toBe(false);

  // As if the provider had answered from a session of its own.
  app.advance(200);
  await signInWith(ann, "oidc", person);
  expect(await isInSudoMode()).toBe(false);
});

test("a login that begins on another host of the app ends there, and on no host of a stranger's", async () => {
  const browser = new TestApp({ worker: built, vars }).client();
  const www = "http://www.localhost:5173";
  const started = await browser.fetch(`${www}/api/trpc/oauth.start`, {
    method: "POST",
    headers: { "Content-Type": "application/json", Origin: www },
    body: '{"provider":"github"}',
  });
  const path = `/auth/oauth/github/callback${await visitProvider((await started.json()).result.data.url, person)}`;
  const forged = path.replace(btoa(www).replace(/=/g, ""), btoa("http://other.test:517"));
  const goesTo = async (url) => (await browser.fetch(url)).headers.get("Location");
  expect(await goesTo(forged)).toBeNull();
  expect(await goesTo(path)).toBe(www + path);
  expect(await goesTo(www + path)).toBe("/dashboard");
});

test("a link to Microsoft that was imported with a bare id matches once", async () => {
  const MICROSOFT_URL = inject("issuers");
  const app = new TestApp({
    vars: { MICROSOFT_URL, MICROSOFT_CLIENT_ID: "id", MICROSOFT_CLIENT_SECRET: "secret" },
  });
  const { id } = await app.signUp();
  await query(
    "insert into oauth_links (issuer, subject, user_id, created_at) values (?, 'old-id', ?, 1)",
    `${MICROSOFT_URL}/common/v2.0`,
    id,
  );
  const { user } = await signInWith(app.client(), "microsoft", { ...person, subject: "old-id" });
  expect(user.id).toBe(id);
  expect(await query("select subject from oauth_links")).toEqual([{ subject: "tenant-1/old-id" }]);
});
