import type { CSSProperties, ReactNode } from "react";
import { Links, Meta, Outlet, Scripts, ScrollRestoration, useNavigation } from "react-router";
import { currentLocale, directionOf, type Language, speaker } from "#messages/words.ts";
import "./app.css";
import type { Route } from "./+types/root.ts";
import { ErrorPage } from "./components/error-page.tsx";
import { Shell } from "./components/shell.tsx";
import { getUser } from "./lib/api.server.ts";
import { readDraft } from "./lib/forms/draft.server.ts";
import { keepFormIfOffline } from "./lib/forms/offline.ts";
import { refreshAfterFailure } from "./lib/forms/refresh.ts";
import { noteLoginDetour } from "./lib/forms/sudo-mode.server.ts";
import { takeFlash } from "./lib/notice.server.ts";
import { rejectLargeForm } from "./lib/render/errors.server.ts";
import { useHydrated } from "./lib/render/use-hydrated.ts";
import { arriveAfterDeploy } from "./lib/root/after-deploy.ts";
import { readRootData } from "./lib/root/data.server.ts";
import { followLanguage, speak } from "./lib/root/language.ts";
import { rootProvider } from "./lib/root/provider.ts";
import { tolerateTranslation } from "./lib/root/translated-pages.ts";
import { useRoot } from "./lib/root/use-root.ts";

if (!import.meta.env.SSR) {
  tolerateTranslation();
  const language = document.querySelector("#language")?.textContent;
  if (language) speak(JSON.parse(language) as Language);
}

export const middleware: Route.MiddlewareFunction[] = [rejectLargeForm];

export const clientMiddleware: Route.ClientMiddlewareFunction[] = [
  keepFormIfOffline,
  refreshAfterFailure,
  arriveAfterDeploy,
  followLanguage,
];

export async function loader(args: Route.LoaderArgs) {
  // A page that needs no database must outlast an outage.
  const user = await getUser(args).catch(() => null);
  await noteLoginDetour(args);
  return {
    user,
    ...(user && args.request.method === "GET" && { draft: await readDraft(args, user.id) }),
    ...readRootData(args),
    ...takeFlash(args),
  };
}

export function Layout({ children }: { children: ReactNode }): ReactNode {
  const { state } = useNavigation();
  const isHydrated = useHydrated();
  const { brand, theme } = useRoot();
  const locale = currentLocale();
  return (
    <html lang={locale} dir={directionOf(locale)} className={theme} style={brand as CSSProperties}>
      <head>
        <meta charSet="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="/favicon.svg" type="image/svg+xml" />
        <Meta />
        <Links nonce="" />
      </head>
      <body
        data-state={isHydrated ? state : undefined}
        className="data-[state=loading]:cursor-progress"
      >
        {children}
        <ScrollRestoration />
        {locale !== "en" && (
          <script
            id="language"
            type="application/json"
            suppressHydrationWarning
            dangerouslySetInnerHTML={{
              __html: import.meta.env.SSR
                ? JSON.stringify(speaker.current()).replaceAll("<", "\\u003c")
                : "",
            }}
          />
        )}
        <Scripts />
      </body>
    </html>
  );
}

export default function Root(): ReactNode {
  return (
    <rootProvider.Component key={useRoot().locale}>
      <Outlet />
    </rootProvider.Component>
  );
}

export function ErrorBoundary({ error }: Route.ErrorBoundaryProps): ReactNode {
  return (
    <Shell>
      <ErrorPage error={error} />
    </Shell>
  );
}
