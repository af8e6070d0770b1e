import { redirect } from "react-router";
import { submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { returnPath } from "#app/lib/redirects.ts";
import { saveTheme } from "#app/lib/root/theme.server.ts";
import { rememberLanguage } from "#server/platform/i18n/language.ts";
import type { Route } from "./+types/preferences.ts";

export function loader(): Response {
  return redirect("/");
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    if (field("theme")) saveTheme(args, field("theme"));
    const { container, cookies } = args.context.get(pageContext);
    const locale = container.config.i18n.locales.find((it) => it === field("locale"));
    const signedIn = locale && (await readAnySession(args));
    if (locale) rememberLanguage(cookies, locale, !signedIn);
    if (signedIn && !signedIn.session.impersonatorId) await api.account.setLanguage({ locale });
    return redirect(returnPath(new URLSearchParams({ redirect: field("redirect") })));
  });
}
