import type { ReactNode } from "react";
import { Link } from "react-router";
import { useRoot } from "#app/lib/use-root.ts";

interface ShellProps {
  home?: string;
  /** What follows the app's name in the header. */
  header?: ReactNode;
  children: ReactNode;
}

export function Shell({ home = "/", header, children }: ShellProps): ReactNode {
  const { appName = "Home" } = useRoot();
  return (
    <>
      <header className="border-b border-line bg-surface">
        <div className="mx-auto flex min-h-16 max-w-4xl flex-wrap items-center gap-x-4 gap-y-2 px-4 py-3">
          <Link to={home} className="mr-auto flex items-center gap-2 font-semibold sm:mr-2">
            <img src="/favicon.svg" alt="" className="size-6" />
            {appName}
          </Link>
          {header}
        </div>
      </header>
      <main className="mx-auto max-w-4xl px-4 py-8">{children}</main>
    </>
  );
}
