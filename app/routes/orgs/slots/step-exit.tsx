import type { ReactNode } from "react";
import { Link } from "react-router";
import { useAuth } from "#app/lib/auth.tsx";
import type { Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/orgs/en.ts";
import { ORGS_SHOWN } from "../many-orgs.ts";
import { orgPath } from "../org-path.ts";

function LeaveLinks(): ReactNode {
  return useAuth()
    .organizations.slice(0, ORGS_SHOWN)
    .map((org) => (
      <Link key={org.id} to={`${orgPath(org)}/settings`} className="link">
        {m.leaveNamed({ name: org.name })}
      </Link>
    ));
}

export default (FEATURES.organizations && { order: 10, Component: LeaveLinks }) satisfies Slot;
