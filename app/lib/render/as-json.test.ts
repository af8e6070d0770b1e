import { data, redirect } from "react-router";
import { expect, test } from "vitest";
import { asJson } from "./as-json.ts";

const at = new Date(0);

test("data comes out as the API would send it", async () => {
  const page = { items: [{ at, never: null, bad: new Date(NaN) }], url: new URL("https://a.test") };
  const sent = JSON.parse(JSON.stringify(page));
  expect(asJson(page)).toEqual(sent);
  expect(await asJson({ later: Promise.resolve(page) }).later).toEqual(sent);
  expect(asJson(data(page, 201))).toEqual(data(sent, 201));
});

test("a response, a file and the like are kept", () => {
  for (const value of [
    redirect("/"),
    new Blob([]),
    Buffer.from("a"),
    new Map(),
    new TypeError("A"),
  ])
    expect(asJson({ value }).value).toBe(value);
});
