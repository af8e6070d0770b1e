import type { ReactNode } from "react";
import { Link, useSearchParams } from "react-router";
import { useAuth } from "#app/lib/auth.tsx";
import { returnPath } from "#app/lib/redirects.ts";
import type { Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/orgs/en.ts";
import { findOrgAt, orgPath } from "../org-path.ts";

/** Names the organisation that sent a member to set up two-factor, and offers the way out. */
function RequiredByOrg(): ReactNode {
  const [params] = useSearchParams();
  const { organizations, session } = useAuth();
  const org = findOrgAt(organizations, returnPath(params));
  // An owner comes here before requiring it, and a required step is the app's own rule.
  if (!org || org.role === "OWNER" || session.requiredPage) return null;
  return (
    <p>
      {m.requiresItOfMembers({ name: org.name })}{" "}
      <Link to={`${orgPath(org)}/settings`} className="link text-current">
        {m.leaveInstead()}
      </Link>
    </p>
  );
}

export default (FEATURES.organizations && { order: 10, Component: RequiredByOrg }) satisfies Slot;
