import { fromApp } from "../lib/app.ts";
import type { Vars } from "../lib/vars-files.ts";
import { check, ensure } from "./check.ts";

const { EXPECT_HEADER, writeExpectations } = await fromApp(
  "expectations",
  "EXPECT_HEADER",
  "writeExpectations",
);

const HEADERS = {
  "Strict-Transport-Security": "max-age=",
  "Content-Security-Policy": "'nonce-",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "strict-origin",
};

export async function checkSite(url: string, settings: Vars): Promise<void> {
  const call = (path: string, init?: RequestInit) =>
    fetch(new URL(path, url), { ...init, redirect: "manual", signal: AbortSignal.timeout(10_000) });

  await check(`Health at ${url}`, "required", async () => {
    const headers = { [EXPECT_HEADER]: writeExpectations(settings) };
    const response = await call("/api/health", { headers });
    ensure(response.ok, `${response.status} ${(await response.text()).slice(0, 500)}`);
  });
  await check("HTTPS", "required", async () => {
    const response = await call(new URL("/auth/login", url).href.replace("https:", "http:"));
    const isRedirected = response.headers.get("Location")?.startsWith("https:");
    ensure(isRedirected, "http:// is not redirected. APP_URL must start with https://.");
  });
  await check("Security headers", "required", async () => {
    const { headers } = await call("/auth/login");
    const lost = Object.entries(HEADERS).filter(([name, it]) => !headers.get(name)?.includes(it));
    ensure(lost.length === 0, `The login page lacks ${lost.map(([name]) => name).join(", ")}.`);
  });
  await check("Cookie flags", "required", async () => {
    const body = new URLSearchParams({ theme: "dark" });
    const [cookie = ""] = (
      await call("/preferences", { method: "POST", body })
    ).headers.getSetCookie();
    const lost = ["__Host-", "Secure", "HttpOnly", "SameSite"].filter((it) => !cookie.includes(it));
    ensure(lost.length === 0, `A cookie lacks ${lost.join(", ")}.`);
  });
  await check("The mailbox is hidden", "required", async () => {
    for (const path of ["/dev/emails", "/api/dev/emails"])
      ensure((await call(path)).status === 404, `${path} does not answer 404.`);
  });
}
