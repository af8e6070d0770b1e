import { LogOut, Settings } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useLocation, useMatches } from "react-router";
import { useAuth, useLatestSession } from "#app/lib/auth.tsx";
import type { RouteHandle } from "#app/lib/context.server.ts";
import { returnPath, withReturn } from "#app/lib/redirects.ts";
import { m } from "#messages/components/en.ts";
import { Alert } from "./alert.tsx";
import { Avatar } from "./avatar.tsx";
import { Form } from "./form.tsx";
import { Menu, MENU_ITEM } from "./menu.tsx";
import { ThemeChoice } from "./theme-choice.tsx";

/** Whoever logs out on the way to somewhere, to use another account, is still going there. */
function useLogoutPath(): string {
  const { pathname, search } = useLocation();
  const isDestination = useMatches().some(
    (it) => (it.handle as RouteHandle | undefined)?.outlivesLogout,
  );
  const wanted = isDestination ? pathname + search : returnPath(new URLSearchParams(search));
  return withReturn("/auth/logout", wanted);
}

export function AccountMenu(): ReactNode {
  const { name, email, avatarUrl } = useAuth().user;
  const logout = useLogoutPath();
  const avatar = <Avatar name={name ?? email} url={avatarUrl} />;
  return (
    <div className="ms-auto">
      <Menu
        button={
          <>
            {avatar}
            <span className="sr-only">{m.accountMenu()}</span>
          </>
        }
      >
        <div className="flex items-center gap-2.5 p-2.5">
          {avatar}
          <div className="min-w-0">
            <p className="truncate font-medium">{name}</p>
            <p className="truncate text-muted">{email}</p>
          </div>
        </div>
        <Link to="/settings" className={MENU_ITEM}>
          <Settings className="text-muted" />
          {m.yourSettings()}
        </Link>
        <div className="my-1.5 border-y border-line px-1 py-2">
          <ThemeChoice />
        </div>
        <Form action={logout}>
          <button className={MENU_ITEM}>
            <LogOut className="text-muted rtl:rotate-180" />
            {m.logOut()}
          </button>
        </Form>
      </Menu>
    </div>
  );
}

/** Says so when another tab has logged in as someone else. */
export function OtherUserAlert(): ReactNode {
  const session = useAuth();
  const { id, email } = useLatestSession(session).data.user;
  if (id === session.user.id) return null;
  return (
    <div className="mb-6">
      <Alert tone="warning">
        {m.pageIsForAnother({ email })}{" "}
        <a href="/dashboard" className="link text-current">
          {m.goToDashboard()}
        </a>
      </Alert>
    </div>
  );
}
