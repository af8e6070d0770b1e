import { createContext, type ReactNode, use, useEffect, useEffectEvent } from "react";
import { useRevalidator } from "react-router";
import type { Session } from "./context.server.ts";
import { UserMarkContext } from "./forms/marks.ts";
import { trpc } from "./trpc.tsx";

/** @public */
export { useOptionalUser } from "./root/use-root.ts";

/** `isShortened` says that a long list is cut short, until the browser has fetched the whole session. */
export type PageSession = Session & { isShortened?: boolean };

const AuthContext = createContext<PageSession | null>(null);

/** The current user and session. It works only under the private layout. */
export function useAuth(): PageSession {
  const session = use(AuthContext);
  if (!session) throw new Error("useAuth() needs a route under the private layout.");
  return session;
}

/** The session as the server has it now. The query asks again when the tab regains focus. */
export function useLatestSession(session: Session) {
  // On the server it is the same, and setting up a query would only cost time.
  if (import.meta.env.SSR) return { data: session, error: null };
  return trpc.auth.session.useQuery(undefined, {
    initialData: session,
    meta: { isFromLoader: true },
  });
}

/** Whether `whole` agrees with `shortened`, apart from having more in its lists. */
function covers(whole: Session, shortened: Session): boolean {
  return Object.entries(shortened).every(([name, value]) => {
    if (name === "isShortened") return true;
    const text = JSON.stringify(Reflect.get(whole, name) ?? null);
    return [value].flat().every((it) => text.includes(JSON.stringify(it)));
  });
}

/**
 * If the user has verified, switched or logged out elsewhere, the loaders run again, so that the
 * whole page agrees. It never turns into another user's page unasked.
 */
export function AuthProvider({
  session,
  children,
}: {
  session: PageSession;
  children: ReactNode;
}): ReactNode {
  const { revalidate } = useRevalidator();
  const utils = trpc.useUtils();
  const { data, error } = useLatestSession(session);
  const isSignedOut = error?.data?.reason === "NOT_SIGNED_IN";
  const isSameUser = data.user.id === session.user.id;
  const compared = (it: Session) =>
    JSON.stringify(session.isShortened ? [it.user, it.session] : it);
  const isBehind = isSameUser && compared(data) !== compared(session);
  const revalidateIfBehind = useEffectEvent((_latest: Session) => {
    if (isSignedOut || isBehind) void revalidate();
  });

  useEffect(() => {
    // Keeping the whole session until it has been fetched again spares lists from flickering.
    utils.auth.session.setData(undefined, (known) =>
      known && session.isShortened && covers(known, session) ? known : session,
    );
    if (session.isShortened) void utils.auth.session.invalidate();
  }, [session, utils]);
  useEffect(() => revalidateIfBehind(data), [data, isSignedOut]);

  return (
    <AuthContext value={session.isShortened && covers(data, session) ? data : session}>
      <UserMarkContext value={session.user.id}>{children}</UserMarkContext>
    </AuthContext>
  );
}
