import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { useAuth } from "#app/lib/auth.tsx";
import { withReturn } from "#app/lib/redirects.ts";
import type { Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/sso/en.ts";

function LimitAlert(): ReactNode {
  const { pathname, search } = useLocation();
  // Nothing is missing from the organisation's own pages.
  const isAboutAccount = /^\/(dashboard|settings|orgs\/switch|deleted-orgs)\b/.test(pathname);
  const { limitedToOrgId } = useAuth().session;
  if (!limitedToOrgId || !isAboutAccount) return null;
  return (
    <div className="mb-5">
      <Alert tone="warning">
        {m.limitNotice()}{" "}
        <Link to={withReturn("/auth/confirm", pathname + search)} className="underline">
          {m.openTheRest()}
        </Link>
      </Alert>
    </div>
  );
}

export default (FEATURES.sso && { order: 10, Component: LimitAlert }) satisfies Slot;
