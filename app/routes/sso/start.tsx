import type { ReactNode } from "react";
import { redirect, redirectDocument } from "react-router";
import { Button } from "#app/components/button.tsx";
import { Page } from "#app/components/page.tsx";
import { load } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { readInviteCode, wantedPath } from "#app/lib/login/flow.server.ts";
import { keepPlace } from "#app/lib/login/place.server.ts";
import { useNonce } from "#app/lib/nonce.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/sso/en.ts";
import { ssoFailed } from "#server/sso/errors.ts";
import type { Route } from "./+types/start.ts";

const RESTART_COOKIE = "cruz_sso_restart";

export async function loader(args: Route.LoaderArgs) {
  const { container, cookies } = args.context.get(pageContext);
  const { APP_URL } = container.settings;
  const { searchParams: query, pathname, origin } = args.url;
  // The provider answers to APP_URL, so the cookie must be set there. Once only, as a proxy may hide the origin.
  if (origin !== APP_URL && !query.has("moved"))
    return leave(args, `${APP_URL}${pathname}?moved&${query}`);

  const { url, form } = await load(args, (api) => {
    if (query.has("unasked")) {
      // A provider whose answers never name our request would send the browser round for ever.
      if (cookies.get(RESTART_COOKIE)) throw ssoFailed("request", m.wrongRequest());
      cookies.set(RESTART_COOKIE, "1", 30);
    }
    return api.sso.start({
      orgId: args.params.orgId,
      email: query.get("email") ?? undefined,
      redirect: wantedPath(args),
      rememberMe: query.get("rememberMe") !== "false",
      inviteCode: readInviteCode(args),
      reauthenticate: query.has("again"),
    });
  });
  // Only a document of its own gets the CSP that lets the form leave.
  if (form && new URL(args.request.url).pathname.endsWith(".data"))
    return redirectDocument(`${pathname}?${query}`);
  keepPlace(
    args,
    form ? `${origin}?${new URLSearchParams(form)}` : url,
    withArrival("/auth/login", query),
  );
  return form ? { url, form } : leave(args, url);
}

/** One of our forms may have led here, and the CSP's `form-action` would then block a redirect. */
function leave({ request }: Route.LoaderArgs, url: string) {
  return request.headers.get("Sec-Fetch-Site") === "same-origin"
    ? { url, form: null }
    : redirect(url);
}

export default function Start({ loaderData: { url, form } }: Route.ComponentProps): ReactNode {
  const nonce = useNonce();
  if (form)
    return (
      <Page isNarrow title={m.leavingTitle()}>
        <form id="to-provider" method="post" action={url} className="grid">
          {Object.entries(form).map(([name, value]) => (
            <input key={name} type="hidden" name={name} value={value} />
          ))}
          <Button type="submit">{m.goToProvider()}</Button>
        </form>
        {/* Before the page has loaded, so that Back skips it. */}
        <script nonce={nonce}>{"document.getElementById('to-provider').submit()"}</script>
      </Page>
    );
  return (
    <Page isNarrow title={m.leavingTitle()}>
      <meta httpEquiv="refresh" content={`0;url=${url}`} />
      <a href={url} className="link justify-self-center text-sm">
        {m.goToProvider()}
      </a>
    </Page>
  );
}

export { Failure as ErrorBoundary } from "./failure.tsx";
