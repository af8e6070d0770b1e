import type { ReactNode } from "react";
import { redirect } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { Page } from "#app/components/page.tsx";
import { returnPath } from "#app/lib/redirects.ts";
import { m } from "#messages/sign-in/en.ts";
import type { Route } from "./+types/cookies.ts";

/** A browser's first login passes through here. Middleware, so that no loader takes its flash message. */
export const middleware: Route.MiddlewareFunction[] = [
  ({ request, url }) => {
    if (request.headers.has("Cookie")) throw redirect(returnPath(url.searchParams));
  },
];

export function loader({ url }: Route.LoaderArgs): string {
  return returnPath(url.searchParams);
}

export default function Cookies({ loaderData: path }: Route.ComponentProps): ReactNode {
  return (
    <Page isNarrow title={m.cookiesAreNeeded()} description={m.cookieNotKept()}>
      <Card>
        <p className="text-sm">{m.allowCookies()}</p>
        <ButtonLink to={path}>{m.tryAgain()}</ButtonLink>
      </Card>
    </Page>
  );
}
