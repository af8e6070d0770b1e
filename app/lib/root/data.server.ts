import { siteLinks } from "#app/links.ts";
import { currentLocale } from "#messages/words.ts";
import { textColorOn } from "#server/platform/email/text-color.ts";
import { addedSources, picturePattern } from "#server/platform/http/headers.ts";
import { isLoopback } from "#server/platform/http/hosts.ts";
import { pageContext, type RouteArgs, sentFormContext } from "../context.server.ts";
import { listTypedText } from "../forms/typed-text.ts";
import { serverSlots } from "../slots.server.ts";
import { readTheme } from "./theme.server.ts";

/** What frames every page: the app's name, its links, the theme and any banner. It needs no database. */
export function readRootData(args: RouteArgs) {
  const page = args.context.get(pageContext);
  const { config, requestId, settings } = page.container;
  const { name: appName, color } = config.app;
  const features: object[] = serverSlots.map((it) => it.rootData?.(page) ?? {});
  const form = args.context.get(sentFormContext);
  return {
    appName,
    brand: { "--brand": color, "--on-brand": textColorOn(color) },
    links: siteLinks(),
    theme: readTheme(args),
    hasMailbox: settings.EMAIL_PROVIDER === "mailbox" && isLoopback(args.url.href),
    pictureUrls: picturePattern(args.url.origin, ...addedSources(page.container)),
    locale: currentLocale(),
    locales: config.i18n.locales,
    requestId,
    typed: listTypedText(form ?? []),
    sent: form && { email: form.get("email"), inviteCode: form.get("inviteCode") },
    features: Object.assign({}, ...features) as Record<string, unknown>,
  };
}
