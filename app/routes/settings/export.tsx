import type { ReactNode } from "react";
import { redirect } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { ConfirmIdentity } from "#app/components/confirm-identity.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { BUTTON_MARK, EXIT_MARK } from "#app/lib/forms/marks.ts";
import { listMethods } from "#app/lib/forms/sudo-mode.server.ts";
import { errorResponse, isNavigation, reject } from "#app/lib/render/errors.server.ts";
import { m } from "#messages/settings/en.ts";
import { exportAsJson } from "#server/account/export.ts";
import { AppError } from "#server/platform/errors.ts";
import type { Route } from "./+types/export.ts";

const PAGE = "/settings/export";
const ACCOUNT = "/settings/account";

export const handle = { isOpenDuringSteps: true, tab: "account" };

/** A program gets the file. A browser gets it by way of the page, or the one before would stay on the screen. */
export const middleware: Route.MiddlewareFunction[] = [
  async (args) => {
    const isBrowser = isNavigation(args.request);
    if (args.request.method !== "GET" || (isBrowser && !args.url.searchParams.has("file"))) return;
    const { api, container } = args.context.get(pageContext);
    try {
      const json = await exportAsJson(container, (await api.account.checkExport()).userId);
      const headers = {
        "Content-Type": "application/json",
        "Content-Disposition": 'attachment; filename="my-data.json"',
      };
      return new Response(json, { headers });
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      if (!isBrowser) return errorResponse(error);
      return error.reason === "REAUTH_REQUIRED" ? redirect(PAGE) : reject(args, error);
    }
  },
];

export function loader(args: Route.LoaderArgs) {
  return load(args, async (api) => {
    try {
      await api.account.checkExport();
      return { methods: null };
    } catch (error) {
      const isPrompt = error instanceof AppError && error.reason === "REAUTH_REQUIRED";
      if (!isPrompt || error.data.setupPage) throw error;
      return { methods: await listMethods(api, false) };
    }
  });
}

/** `submit` checks the proof. */
export function action(args: Route.ActionArgs) {
  return submit(args, async () => redirect(PAGE));
}

export default function Export({ loaderData: { methods } }: Route.ComponentProps): ReactNode {
  const values = { [BUTTON_MARK]: m.downloadMyData(), [EXIT_MARK]: ACCOUNT };
  return (
    <Page title={m.yourData()} description={m.dataExplained()}>
      {methods ? (
        <ConfirmIdentity failure={{ values, ...methods }} />
      ) : (
        <Card>
          <p>{m.downloadStarts()}</p>
          <meta httpEquiv="refresh" content={`0;url=${PAGE}?file`} />
          <div className="flex flex-wrap gap-2">
            <ButtonLink to={ACCOUNT}>{m.backToAccount()}</ButtonLink>
            <ButtonLink to={`${PAGE}?file`} reloadDocument variant="secondary">
              {m.downloadMyData()}
            </ButtonLink>
          </div>
        </Card>
      )}
    </Page>
  );
}
