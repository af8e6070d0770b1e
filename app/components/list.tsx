import type { ComponentType, ReactNode } from "react";
import { Link } from "react-router";
import { Badge, type Tone } from "./badge.tsx";

/** Stands in for a list, and says what to do next. */
export function Empty({
  icon: Icon,
  children,
}: {
  icon?: ComponentType;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="grid justify-items-center gap-2 rounded-lg border border-dashed border-muted/30 px-4 py-8 text-center text-sm text-muted *:[svg]:size-6">
      {Icon && <Icon />}
      <p className="max-w-sm text-balance">{children}</p>
    </div>
  );
}

interface ListProps {
  empty?: string;
  emptyIcon?: ComponentType;
  children: ReactNode;
}

export function List({ empty, emptyIcon, children }: ListProps): ReactNode {
  if (Array.isArray(children) && children.length === 0)
    return empty && <Empty icon={emptyIcon}>{empty}</Empty>;
  return <ul className="divide-y divide-line">{children}</ul>;
}

interface RowProps {
  /** An icon, which gets a tile, or an avatar. */
  icon?: ReactNode;
  title: ReactNode;
  /** Makes the title a link to the row's own page, and cuts the details to one line. */
  to?: string;
  badge?: string | false | null;
  tone?: Tone;
  details?: ReactNode;
  /** The row's buttons. */
  children?: ReactNode;
}

export function Row({ icon, title, to, badge, tone, details, children }: RowProps): ReactNode {
  return (
    <li className="flex flex-wrap items-center gap-x-3 gap-y-2 py-3 text-sm first:pt-0 last:pb-0">
      {icon && (
        <span className="grid size-9 shrink-0 place-items-center rounded-lg text-muted has-[>svg]:bg-subtle">
          {icon}
        </span>
      )}
      <div className="grow basis-32">
        <p className="font-medium">
          <span className="me-1">
            {to ? (
              <Link to={to} className="link">
                {title}
              </Link>
            ) : (
              title
            )}
          </span>{" "}
          {badge && <Badge tone={tone}>{badge}</Badge>}
        </p>
        {details && <p className={`text-muted ${to ? "line-clamp-1" : ""}`}>{details}</p>}
      </div>
      {children}
    </li>
  );
}

/** Keeps several of a row's buttons together. An open `AreYouSure` among them replaces the others, so none slides under the pointer. */
export function RowActions({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="flex flex-wrap items-center gap-2 has-[[open]]:w-full has-[[open]]:*:not-has-[[open]]:hidden">
      {children}
    </div>
  );
}

export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="grid gap-3 text-sm">
      {Object.entries(facts).map(([label, value]) => (
        <div key={label} className="grid sm:grid-cols-[10rem_1fr]">
          <dt className="text-muted">{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
