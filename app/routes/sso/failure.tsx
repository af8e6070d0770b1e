import type { ReactNode } from "react";
import { isRouteErrorResponse, useLocation, useParams, useRouteError } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { ErrorPage } from "#app/components/error-page.tsx";
import { Page } from "#app/components/page.tsx";
import { HOME, returnPath, withArrival } from "#app/lib/redirects.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/sso/en.ts";
import { Values } from "./values.tsx";

interface Details {
  message?: string;
  problem?: string;
  retryPath?: string;
  backPath?: string;
  /** Only an owner is sent this. */
  arrived?: Record<string, string>;
}

/** The page for a login that has failed. It names the cause. */
export function Failure(): ReactNode {
  const error = useRouteError();
  const { orgId } = useParams();
  const { search } = useLocation();
  const { user } = useRoot();
  if (!isRouteErrorResponse(error)) return <ErrorPage error={error} />;
  const { message, problem, arrived, retryPath, backPath } = (error.data ?? {}) as Details;
  const arrival = new URLSearchParams(backPath?.split("?")[1] ?? search);
  // An organisation that requires SSO would send them straight back to its provider.
  const wouldLoop =
    user && !arrival.has("again") && /^\/orgs\/(?![^/]+\/sso$)/.test(returnPath(arrival));
  const facts = Object.entries(arrived ?? {});
  return (
    <Page isNarrow title={m.failedTitle()}>
      <Alert tone="error">
        {message} {problem && <code translate="no">({problem})</code>}
      </Alert>
      {facts.length > 0 && (
        <Card title={m.arrivedTitle()} description={m.arrivedDescription()}>
          <Values
            values={Object.fromEntries(facts.map(([name, value]) => [name, value || m.nothing()]))}
          />
        </Card>
      )}
      <Card>
        <ButtonLink to={retryPath ?? withArrival(`/auth/sso/${orgId}`, arrival)} reloadDocument>
          {m.tryAgain()}
        </ButtonLink>
        {arrived && (
          <ButtonLink to={`/orgs/${orgId}/sso`} variant="secondary">
            {m.openSettings()}
          </ButtonLink>
        )}
        <ButtonLink to={wouldLoop ? HOME : withArrival("/auth/login", arrival)} variant="secondary">
          {m.goBack()}
        </ButtonLink>
      </Card>
    </Page>
  );
}
