import type { ReactNode } from "react";
import { Link } from "react-router";
import { useRoot } from "#app/lib/root/use-root.ts";
import { combineSlots } from "#app/lib/slots.tsx";
import { m } from "#messages/components/en.ts";

const Banners = combineSlots(
  Object.values(import.meta.glob("../routes/*/slots/banner.tsx", { eager: true })),
);

interface ShellProps {
  home?: string;
  /** What follows the app's name in the header. */
  header?: ReactNode;
  footer?: ReactNode;
  children: ReactNode;
}

export function Shell({ home = "/", header, footer, children }: ShellProps): ReactNode {
  const { appName = m.home() } = useRoot();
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
          {header}
        </div>
      </header>
      <main className="mx-auto w-full max-w-5xl grow px-4 py-6 sm:py-10">{children}</main>
      {footer && (
        <footer className="mx-auto flex w-full max-w-5xl flex-wrap items-center justify-end gap-3 p-4">
          {footer}
        </footer>
      )}
    </div>
  );
}
