import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { MailboxLink } from "#app/components/mailbox-link.tsx";
import { Page } from "#app/components/page.tsx";
import { StepExits } from "#app/components/step-exits.tsx";
import { submit } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { type RouteArgs, sessionContext } from "#app/lib/context.server.ts";
import { rememberReturn, wantedPath } from "#app/lib/login/flow.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { returnPath } from "#app/lib/redirects.ts";
import { m } from "#messages/sign-in/en.ts";
import type { Route } from "./+types/awaiting-verification.ts";

export const handle = { isOpenDuringSteps: true };

/** They may have opened the link in another tab. */
function leaveIfVerified(args: RouteArgs): void {
  if (args.context.get(sessionContext).user.emailVerified)
    throw redirectWithFlash(args, m.emailAddressVerified(), returnPath(args.url.searchParams));
}

export function loader(args: Route.LoaderArgs): null {
  leaveIfVerified(args);
  // The link that they already have does not know where they were going.
  if (wantedPath(args)) rememberReturn(args);
  return null;
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api) => {
    await api.auth.resendVerification({ redirect: wantedPath(args) });
    leaveIfVerified(args);
    return redirectWithFlash(args, m.sentNewLink());
  });
}

export default function AwaitingVerification(): ReactNode {
  const { email } = useAuth().user;
  return (
    <Page isNarrow title={m.checkYourInbox()} description={m.openLinkToGoOn({ email })}>
      <Card>
        <div className="text-center text-accent-text empty:hidden">
          <MailboxLink />
        </div>
        <Form>
          <Submit>{m.resendEmail()}</Submit>
        </Form>
        <StepExits />
      </Card>
    </Page>
  );
}
