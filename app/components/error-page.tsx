import type { ReactNode } from "react";
import { isRouteErrorResponse, useLocation } from "react-router";
import { isCutOff } from "#app/lib/forms/offline.ts";
import { lastFailed } from "#app/lib/forms/typed-text.ts";
import { rich } from "#app/lib/language.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/components/en.ts";
import { ButtonLink } from "./button.tsx";
import { Page } from "./page.tsx";
import { Stack } from "./stack.tsx";

const titles = (): Record<number, string> => ({
  403: m.cannotOpenPage(),
  404: m.pageNotFound(),
  409: m.notDone(),
  413: m.notDone(),
  429: m.tooManyAttempts(),
  503: m.backInAMoment(),
});

export function ErrorPage({ error }: { error: unknown }): ReactNode {
  const root = useRoot();
  const { status, data } = isRouteErrorResponse(error) ? error : { status: 500, data: null };
  const details = (data ?? {}) as {
    message?: string;
    requestId?: string;
    stack?: string;
    wayOn?: { to: string; label: string };
  };
  const stack = error instanceof Error ? error.stack : details.stack;
  const { pathname, search } = useLocation();
  const typed = lastFailed.path === pathname ? lastFailed.typed : root.typed;
  const advice = isCutOff(error) ? m.couldNotReachServer() : m.tryAgainSoon();
  const fallback = status === 404 ? m.nothingHere() : advice;
  const requestId = details.requestId ?? root.requestId;
  return (
    <Page
      isNarrow={!(import.meta.env.DEV && stack)}
      title={titles()[status] ?? m.somethingWentWrong()}
      description={details.message ?? fallback}
    >
      {!!typed?.length && (
        <label className="grid gap-1.5 text-sm font-medium">
          {m.whatYouTyped()}
          <textarea
            readOnly
            rows={6}
            className="control py-2 font-normal"
            value={typed.join("\n\n")}
          />
        </label>
      )}
      <div className="flex flex-wrap justify-center gap-2">
        {/* A link, since the browser's own reload would send a form again. */}
        {status !== 403 && status !== 404 && (
          <ButtonLink to={pathname + search} reloadDocument variant="secondary">
            {m.reloadPage()}
          </ButtonLink>
        )}
        <ButtonLink to={details.wayOn?.to ?? "/"} reloadDocument>
          {details.wayOn?.label ?? m.goToStart()}
        </ButtonLink>
      </div>
      {requestId && (
        <p className="text-center text-xs text-muted">
          {rich(m.reference, { id: <code>{requestId}</code> })}
        </p>
      )}
      {import.meta.env.DEV && stack && <Stack stack={stack} />}
    </Page>
  );
}
