import { createContext, type ReactNode, use, useEffect } from "react";
import { useRevalidator } from "react-router";
import type { Session } from "./context.server.ts";
import { trpc } from "./trpc.tsx";

const AuthContext = createContext<Session | null>(null);

/** Who is signed in. It works under the private layout. */
export function useAuth(): Session {
  const session = use(AuthContext);
  if (!session) throw new Error("useAuth() needs a route under the private layout.");
  return session;
}

/**
 * The query asks again when the tab regains focus. If the user has verified, switched or logged
 * out elsewhere, the loaders run again, so that the whole page agrees.
 */
export function AuthProvider({
  session,
  children,
}: {
  session: Session;
  children: ReactNode;
}): ReactNode {
  const { revalidate } = useRevalidator();
  const { data, error, isFetchedAfterMount } = trpc.auth.session.useQuery(undefined, {
    initialData: session,
  });
  const isSignedOut = error?.data?.reason === "NOT_SIGNED_IN";
  const latest = isFetchedAfterMount ? data : null;

  useEffect(() => {
    if (latest || isSignedOut) void revalidate();
  }, [latest, isSignedOut, revalidate]);

  return <AuthContext value={session}>{children}</AuthContext>;
}
