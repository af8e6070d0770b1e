import { sql } from "drizzle-orm";
import { RouterContextProvider } from "react-router";
import { expect, test, vi } from "vitest";
import { z } from "zod";
import { pageContext } from "#app/lib/context.server.ts";
import { Change } from "#server/platform/change.ts";
import { createRequestContext } from "#server/platform/http/serve.ts";
import { publicProcedure, router } from "#server/platform/trpc.ts";
import { TestApp } from "./app.ts";

// The build defines it, for the slots that `submit` loads.
vi.stubGlobal("FEATURES", new Proxy({}, { get: () => false }));
const { submit } = await import("#app/lib/api.server.ts");
const { submitUpload } = await import("#app/lib/upload.server.ts");
vi.unstubAllGlobals();

const echo = router({
  any: publicProcedure.input(z.unknown()).mutation(({ input }) => input),
  title: publicProcedure.input(z.object({ title: z.string() })).mutation(({ input }) => input),
  saveThenFail: publicProcedure.mutation(({ ctx: { container } }) =>
    new Change(container)
      .require(sql`true`, Error)
      .afterCommit(() => JSON.parse("{"))
      .commit(),
  ),
  look: publicProcedure.query(() => null),
});

/** Posts `body` to an owner's action at /notes. Gives its result, its failure, or the status that it threw. */
async function post(body, action, send = submit) {
  const app = new TestApp({ routers: { echo } });
  const url = new URL("http://localhost:5173/notes");
  if (typeof body === "string") body = new URLSearchParams(body);
  const request = new Request(url, { method: "POST", body });
  const page = {
    ...createRequestContext(app.container().runtime, request, {}),
    router: app.router,
  };
  const context = new RouterContextProvider();
  context.set(pageContext, { ...page, api: app.router.createCaller(page) });
  return send({ request, url, context }, (api, field) => action(api.echo, field)).then(
    (result) => result?.data?.failure ?? result,
    (thrown) => thrown.init?.status ?? Promise.reject(thrown),
  );
}

const saveText = (api, field) =>
  api.any({ name: field("name"), bio: field("bio"), team: { role: field("role") || null } });
const saveBox = (api, field) => api.any({ isPublic: field("isPublic") === "on" });
const readsNothing = (api) => api.any("done");
const byIntent = (api, field) =>
  field("intent") === "close" ? api.any("closed") : saveBox(api, field);

test.each(["", "&_form=/notes"])(
  "a missing field is left out, and a blank one is not%s",
  async (mark) => {
    expect(await post(`name=Ann${mark}`, saveText)).toEqual({ name: "Ann", team: {} });
    expect(await post(`name=&bio=&role=${mark}`, saveText)).toEqual({
      name: "",
      bio: "",
      team: { role: null },
    });
  },
);

test("a missing field that the procedure needs is an error, unless the action has a default", async () => {
  const failure = await post("", (api, field) => api.title({ title: field("title") }));
  expect(failure.fieldErrors).toHaveProperty("title");
  expect(
    await post("", (api, field) => api.title({ title: field.optional("title") ?? "" })),
  ).toEqual({ title: "" });
});

test.each([
  ["intent=passkey&passkey=x", saveText],
  ["intent=passkey&passkey=x", saveBox],
  ["intent=passkey&passkey=x", readsNothing],
  ["intent=passkey&passkey=x", byIntent],
  ["email=a", saveBox],
  ["_form=/other", saveBox],
  ["_form=/other&intent=add&name=Laptop", saveText],
  ["_form=/other&intent=close", byIntent],
])("another action's form runs no mutation: %s", async (body, action) => {
  expect(await post(body, action)).toBe(400);
});

test.each([
  ["", saveBox, { isPublic: false }],
  ["intent=save", saveBox, { isPublic: false }],
  ["intent=save&isPublic=on&extra=1", saveBox, { isPublic: true }],
  ["_form=/notes/&intent=save&extra=1", saveBox, { isPublic: false }],
  ["_form=/other&isPublic=on", saveBox, { isPublic: true }],
  ["intent=close&extra=1", byIntent, "closed"],
  ["extra=1", readsNothing, "done"],
  [
    "intent=save&isPublic=on",
    (api, field) => api.look().then(() => saveBox(api, field)),
    { isPublic: true },
  ],
])("an action's own form works, with or without marks: %s", async (body, action, result) => {
  expect(await post(body, action)).toEqual(result);
});

test.each([URLSearchParams, FormData])(
  "every value of a group is read, and kept on failure: %#",
  async (Body) => {
    const tags = Array.from({ length: 300 }, (_, at) => `tag, ${at}`);
    const body = new Body();
    for (const tag of tags) body.append("tags", tag);
    body.append("name", "Ann");
    expect(
      await post(body, async (_api, field) => [
        field.all("tags"),
        field("tags"),
        field.all("none"),
      ]),
    ).toEqual([tags, tags.at(-1), []]);
    expect((await post(body, (api) => api.title({}))).values).toEqual({ tags, name: "Ann" });
  },
);

test("a rejected form keeps no password and no mark, and does keep a checkbox about passwords", async () => {
  const body = "_form=/notes&name=A&newPassword=Secret1&needsPassword=on";
  expect((await post(body, (api) => api.title({}))).values).toEqual({
    name: "A",
    needsPassword: "on",
  });
});

test.each([
  ["its only mutation is rejected", (api) => api.title({}), 1],
  ["a step after the commit throws", (api) => api.saveThenFail(), 0],
  ["a second mutation is rejected", (api) => api.any("saved").then(() => api.title({})), 0],
])("an upload is deleted only if nothing was saved: %s", async (_, action, deletions) => {
  const bucket = { put: async (key) => ({ key, size: 5 }), delete: vi.fn() };
  const body = new FormData();
  body.set("file", new File(["hello"], "a.txt"));
  await post(body, action, (args, call) => submitUpload(args, { bucket }, call));
  expect(bucket.delete).toHaveBeenCalledTimes(deletions);
});
