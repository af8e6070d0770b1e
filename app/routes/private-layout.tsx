import type { ReactNode } from "react";
import { Outlet } from "react-router";
import { ActionButton } from "#app/components/form.tsx";
import { Shell } from "#app/components/shell.tsx";
import { Tab, Tabs } from "#app/components/tabs.tsx";
import { detour, load } from "#app/lib/api.server.ts";
import { AuthProvider } from "#app/lib/auth.tsx";
import { pageContext, type RouteArgs, sessionContext } from "#app/lib/context.server.ts";
import { TrpcProvider } from "#app/lib/trpc.tsx";
import type { Route } from "./+types/private-layout.ts";

async function requireSession(args: RouteArgs): Promise<void> {
  const session = await load(args, (api) => api.auth.session());
  const { config } = args.context.get(pageContext).container;
  const mustVerify = config.auth.requireVerifiedEmail && !session.user.emailVerified;
  if (mustVerify && args.url.pathname !== "/auth/verify-email")
    throw detour(args, "/auth/verify-email");
  args.context.set(sessionContext, session);
}

export const middleware: Route.MiddlewareFunction[] = [requireSession];

export function loader({ context }: Route.LoaderArgs) {
  return context.get(sessionContext);
}

/** Every navigation asks the server, so the middleware covers pages without a loader too. */
export function shouldRevalidate(): boolean {
  return true;
}

function Header(): ReactNode {
  return (
    <>
      <div className="order-last w-full sm:order-none sm:w-auto sm:grow">
        <Tabs label="Main">
          <Tab to="/dashboard">Dashboard</Tab>
          <Tab to="/settings">Settings</Tab>
        </Tabs>
      </div>
      <ActionButton action="/auth/logout">Log out</ActionButton>
    </>
  );
}

export default function PrivateLayout({ loaderData: session }: Route.ComponentProps): ReactNode {
  return (
    <TrpcProvider key={session.user.id}>
      <AuthProvider session={session}>
        <Shell home="/dashboard" header={<Header />}>
          <Outlet />
        </Shell>
      </AuthProvider>
    </TrpcProvider>
  );
}
