import { redirect } from "react-router";
import { pageContext } from "#app/lib/context.server.ts";
import { keepingReturn } from "#app/lib/redirects.ts";
import { clearSessionCookie } from "#server/auth/cookies.ts";
import type { Route } from "./+types/logout.ts";

/** A GET changes nothing, or any image tag could log people out. */
export function loader(): Response {
  return redirect("/dashboard");
}

export async function action({ context, url }: Route.ActionArgs): Promise<Response> {
  const page = context.get(pageContext);
  // Whether the session had already ended or D1 is down, this browser must forget it.
  await page.api.auth.logout().catch(() => {});
  clearSessionCookie(page);
  return redirect(keepingReturn(new URL(`/auth/login${url.search}`, url), "logged-out"));
}
