import type { ReactNode } from "react";
import { Outlet } from "react-router";
import { AccountMenu, OtherUserAlert } from "#app/components/account-menu.tsx";
// `Page` loads it on demand. Here it is loaded early, as a deploy may have removed it by then.
import "#app/components/confirm-identity.tsx";
import { LanguageChoice } from "#app/components/language-choice.tsx";
import { Shell } from "#app/components/shell.tsx";
import { Tab, Tabs } from "#app/components/tabs.tsx";
import { AuthProvider, type PageSession } from "#app/lib/auth.tsx";
import { pageContext, sessionContext } from "#app/lib/context.server.ts";
import { keepFormOnDetour } from "#app/lib/forms/detour.server.ts";
import { requireSession } from "#app/lib/login/session.server.ts";
import { serverSlots } from "#app/lib/slots.server.ts";
import { combineSlots } from "#app/lib/slots.tsx";
import { TrpcProvider } from "#app/lib/trpc.tsx";
import { m } from "#messages/pages/en.ts";
import { AuditLog } from "#server/auth/audit.ts";
import type { Route } from "./+types/private-layout.ts";

const FeatureHeaders = combineSlots(
  Object.values(import.meta.glob("./*/slots/header.tsx", { eager: true })),
);
const FeatureAlerts = combineSlots(
  Object.values(import.meta.glob("./*/slots/alert.tsx", { eager: true })),
);
const FeatureTabs = combineSlots(
  Object.values(import.meta.glob("./*/slots/nav.tsx", { eager: true })),
);

/** Guards record an impersonator's mutations. This records an action that calls none, such as an upload. */
const recordImpersonator: Route.MiddlewareFunction = async (
  { request, context, pattern },
  next,
) => {
  const { user, session } = context.get(sessionContext);
  if (!session.impersonatorId || ["GET", "HEAD"].includes(request.method)) return;
  const audit = context.get(pageContext).container.get(AuditLog);
  await next();
  if (!audit.hasImpersonatedAct)
    await audit.recordImpersonated(session.impersonatorId, user.id, pattern);
};

export const middleware: Route.MiddlewareFunction[] = [
  keepFormOnDetour,
  async (args) => {
    await requireSession(args);
  },
  recordImpersonator,
];

export function loader({ context, url }: Route.LoaderArgs): PageSession {
  const session = context.get(sessionContext);
  const shorter = serverSlots.flatMap((slots) => slots.shortenSession?.(session, url) ?? []);
  return shorter.length > 0 ? Object.assign({ isShortened: true }, session, ...shorter) : session;
}

/** Every navigation asks the server, so the middleware covers pages without a loader too. */
export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

function Header(): ReactNode {
  return (
    <>
      <FeatureHeaders />
      <div className="order-last w-full sm:order-none sm:w-auto">
        <Tabs label={m.main()}>
          <Tab to="/dashboard">{m.dashboard()}</Tab>
          <Tab to="/settings">{m.settings()}</Tab>
          <FeatureTabs />
        </Tabs>
      </div>
      <AccountMenu />
    </>
  );
}

export default function PrivateLayout({ loaderData: session }: Route.ComponentProps): ReactNode {
  return (
    <TrpcProvider key={session.user.id} userId={session.user.id}>
      <AuthProvider session={session}>
        <Shell home="/dashboard" header={<Header />} footer={<LanguageChoice />}>
          <OtherUserAlert />
          <FeatureAlerts />
          <Outlet />
        </Shell>
      </AuthProvider>
    </TrpcProvider>
  );
}
