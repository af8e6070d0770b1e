import type { ReactNode } from "react";
import { isRouteErrorResponse } from "react-router";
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
  const fallback = status === 404 ? m.nothingHere() : m.tryAgainSoon();
  const requestId = details.requestId ?? root.requestId;
  return (
    <Page
      isNarrow={!(import.meta.env.DEV && stack)}
      title={titles()[status] ?? m.somethingWentWrong()}
      description={details.message ?? fallback}
    >
      <div className="text-center">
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
