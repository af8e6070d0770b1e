import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { withReturn } from "#app/lib/redirects.ts";
import { m } from "#messages/sso/en.ts";

export default function LimitNotice(): ReactNode {
  const { pathname, search } = useLocation();
  return (
    <aside aria-label={m.limitLabel()} className="border-b bg-muted text-sm">
      <p className="mx-auto max-w-5xl px-4 py-2">
        {m.limitNotice()}{" "}
        <Link to={withReturn("/auth/confirm", pathname + search)} className="link">
          {m.openTheRest()}
        </Link>
      </p>
    </aside>
  );
}
