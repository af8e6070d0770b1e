import { createElement as h, lazy, Suspense } from "react";
import { expect, test, vi } from "vitest";
import { renderHtml } from "./html.server.ts";

test("a page waits for Suspense, needs no script for it, and reports what throws", async () => {
  const late = () => "é".repeat(20_000);
  const Late = lazy(() => new Promise((resolve) => setTimeout(resolve, 5, { default: late })));
  const Broken = lazy(() => Promise.reject(new Error("Broken")));
  const onError = vi.fn();
  const page = h(
    "main",
    null,
    h(Suspense, { fallback: "Waiting" }, h(Late)),
    h(Suspense, null, h(Broken)),
  );
  const html = new TextDecoder().decode(await renderHtml(page, onError));
  expect([html.includes(late()), /Waiting|<script/.test(html)]).toEqual([true, false]);
  expect(onError.mock.calls[0][0].message).toBe("Broken");
  await expect(renderHtml(h(Broken), onError)).rejects.toThrow("Broken");
});
