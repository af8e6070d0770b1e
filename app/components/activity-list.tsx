import { LogIn, Mail, ShieldCheck, TriangleAlert, UsersRound } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { m } from "#messages/components/en.ts";
import type { AuditEntry } from "#server/auth/audit.ts";
import type { Page } from "#server/platform/paging.ts";
import { List, Row } from "./list.tsx";
import { NextPage } from "./next-page.tsx";
import { Time } from "./time.tsx";

/** An action with no label speaks for itself: "password.reset-requested" reads as a sentence. */
function labelOf(action: string): string {
  const words = action.replace(/[.-]/g, " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function iconOf(action: string): ReactNode {
  if (/failed|rejected|reused|banned/.test(action)) return <TriangleAlert />;
  if (/^(login|logout|session)/.test(action)) return <LogIn />;
  if (/^(org|member|invitation)/.test(action)) return <UsersRound />;
  return action.startsWith("email") ? <Mail /> : <ShieldCheck />;
}

interface ActivityListProps extends Page<AuditEntry & { device: string }> {
  /** Where to link to whoever acted on the account, for those who may know. */
  actorPath?: string;
}

export function ActivityList({ items, nextCursor, actorPath }: ActivityListProps): ReactNode {
  return (
    <>
      <List empty={m.nothingHappenedLately()}>
        {items.map((entry) => (
          <Row
            key={entry.id}
            icon={iconOf(entry.action)}
            tone="neutral"
            title={entry.label ?? labelOf(entry.action)}
            badge={entry.detailLabel ?? entry.detail}
            details={
              <>
                <Time iso={entry.createdAt} /> ·{" "}
                {!entry.actorId && `${entry.device} · ${entry.ipAddress ?? m.unknownAddress()}`}
                {entry.actorId &&
                  (actorPath && entry.actorId !== "erased" ? (
                    <Link to={`${actorPath}/${entry.actorId}`} className="link">
                      {m.whoDidThis()}
                    </Link>
                  ) : (
                    m.bySomeoneElse()
                  ))}
              </>
            }
          />
        ))}
      </List>
      <NextPage cursor={nextCursor} />
    </>
  );
}
