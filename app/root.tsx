import type { ReactNode } from "react";
import { Links, Outlet, Scripts, ScrollRestoration, useNavigation } from "react-router";
import type { Route } from "./+types/root.ts";
import "./app.css";
import { ErrorPage } from "./components/error-page.tsx";
import { Shell } from "./components/shell.tsx";
import { pageContext } from "./lib/context.server.ts";
import { takeNotice } from "./lib/notice.server.ts";
import { useHydrated } from "./lib/use-hydrated.ts";

export function loader(args: Route.LoaderArgs) {
  const { container } = args.context.get(pageContext);
  const { config, requestId } = container;
  return { appName: config.app.name, notice: takeNotice(args), requestId };
}

export function Layout({ children }: { children: ReactNode }): ReactNode {
  const { state } = useNavigation();
  const isHydrated = useHydrated();
  return (
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="/favicon.svg" type="image/svg+xml" />
        <Links nonce="" />
      </head>
      <body
        data-state={isHydrated ? state : undefined}
        className="data-[state=loading]:cursor-progress"
      >
        {children}
        <ScrollRestoration />
        <Scripts />
      </body>
    </html>
  );
}

export default function Root(): ReactNode {
  return <Outlet />;
}

export function ErrorBoundary({ error }: Route.ErrorBoundaryProps): ReactNode {
  return (
    <Shell>
      <ErrorPage error={error} />
    </Shell>
  );
}
