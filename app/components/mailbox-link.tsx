import type { ReactNode } from "react";
import { Link } from "react-router";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/components/en.ts";

/** Goes wherever a page says "check your inbox". It shows only while mail stays on this machine. */
export function MailboxLink(): ReactNode {
  if (!useRoot().hasMailbox) return null;
  return (
    <Link to="/dev/emails" className="link text-sm text-current">
      {m.openLocalMailbox()}
    </Link>
  );
}
