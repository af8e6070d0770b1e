import type { ReactNode } from "react";
import { isRouteErrorResponse, useParams, useRouteError } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { ErrorPage } from "#app/components/error-page.tsx";
import { Page } from "#app/components/page.tsx";
import { m } from "#messages/sso/en.ts";
import { Values } from "./values.tsx";

interface Details {
  message?: string;
  problem?: string;
  retryPath?: string;
  /** Only an owner is sent this. */
  arrived?: Record<string, string>;
}

/** The page for a login that has failed. It names the cause. */
export function Failure(): ReactNode {
  const error = useRouteError();
  const { orgId } = useParams();
  if (!isRouteErrorResponse(error)) return <ErrorPage error={error} />;
  const {
    message,
    problem,
    arrived,
    retryPath = `/auth/sso/${orgId}`,
  } = (error.data ?? {}) as Details;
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
        <ButtonLink to={retryPath} reloadDocument>
          {m.tryAgain()}
        </ButtonLink>
        <ButtonLink to={arrived ? `/orgs/${orgId}/sso` : "/auth/login"} variant="secondary">
          {arrived ? m.openSettings() : m.goBack()}
        </ButtonLink>
      </Card>
    </Page>
  );
}
