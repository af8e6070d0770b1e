import type { ReactNode } from "react";
import { Link, useLocation, useParams } from "react-router";
import { withReturn } from "#app/lib/redirects.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { combineSlots } from "#app/lib/slots.tsx";
import type { SiteLink } from "#app/links.ts";
import { m } from "#messages/components/en.ts";
import { ButtonLink } from "./button.tsx";

const Banners = combineSlots(
  Object.values(import.meta.glob("../routes/*/slots/banner.tsx", { eager: true })),
);

/** Plain anchors, since a link may lead to a file in public/. */
function SiteLinks({ label, links }: { label: string; links?: SiteLink[] }): ReactNode {
  const { pathname } = useLocation();
  if (!links?.length) return null;
  return (
    <nav aria-label={label} className="site-links">
      {links.map(({ href, label: text }) => (
        <a key={href} href={href} aria-current={href === pathname && "page"}>
          {text}
        </a>
      ))}
    </nav>
  );
}

function PublicHeader(): ReactNode {
  const { links, user } = useRoot();
  const { pathname } = useLocation();
  // Someone who has opened an invitation must get back to it.
  const login = withReturn("/auth/login", useParams().token ? pathname : "/dashboard");
  return (
    <>
      <SiteLinks label={m.siteLinks()} links={links?.header} />
      {/* An error page may not know who is there, and the pages under /auth have their own links. */}
      {user !== undefined && !pathname.startsWith("/auth/") && (
        <div className="ms-auto">
          <ButtonLink to={user ? "/dashboard" : login} variant="secondary">
            {user ? m.dashboard() : m.logIn()}
          </ButtonLink>
        </div>
      )}
    </>
  );
}

interface ShellProps {
  home?: string;
  /** What follows the app's name in the header, instead of the public links. */
  header?: ReactNode;
  footer?: ReactNode;
  children: ReactNode;
}

export function Shell({ home = "/", header, footer, children }: ShellProps): ReactNode {
  const { appName = m.home(), links } = useRoot();
  return (
    <div className="flex min-h-dvh flex-col">
      <Banners />
      <header className="group border-b border-line bg-surface">
        <div className="mx-auto flex min-h-14 max-w-5xl flex-wrap items-center gap-x-3 gap-y-1 px-4 py-2">
          <Link to={home} className="flex items-center gap-2 font-semibold tracking-tight">
            <img src="/favicon.svg" alt="" className="size-6" />
            {/* On a phone, the menus need the room. */}
            <span className="max-sm:group-has-[[popover]]:sr-only">{appName}</span>
          </Link>
          {header ?? <PublicHeader />}
        </div>
      </header>
      <main className="mx-auto w-full max-w-5xl grow px-4 py-6 sm:py-10">{children}</main>
      <footer className="mx-auto flex w-full max-w-5xl flex-wrap items-center justify-end gap-3 p-4">
        <SiteLinks label={m.footerLinks()} links={links?.footer} />
        {footer}
      </footer>
    </div>
  );
}
