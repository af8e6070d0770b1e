import { redirect } from "react-router";
import { pageContext } from "#app/lib/context.server.ts";
import { backToLogin } from "#app/lib/login/flow.server.ts";
import { clearSessionCookie } from "#server/auth/cookies.ts";
import type { Route } from "./+types/logout.ts";

/** A GET changes nothing, or any image tag could log people out. */
export function loader(): Response {
  return redirect("/dashboard");
}

export async function action(args: Route.ActionArgs): Promise<Response> {
  const page = args.context.get(pageContext);
  // Whether the session had already ended or D1 is down, this browser must forget it.
  await page.api.auth.logout().catch(() => {});
  clearSessionCookie(page);
  return backToLogin(args, "logged-out");
}
