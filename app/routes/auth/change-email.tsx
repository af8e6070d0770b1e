import type { ReactNode } from "react";
import { Alert } from "#app/components/alert.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Losses } from "#app/components/losses.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { takeReturn } from "#app/lib/login/flow.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/sign-in/en.ts";
import { formatDuration } from "#messages/words.ts";
import type { Route } from "./+types/change-email.ts";
import { readLink, requireOwnLink } from "./own-link.server.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export async function loader(args: Route.LoaderArgs) {
  const { link, isOwn, loginPath, user } = await readLink(args, "change-email");
  const { config } = args.context.get(pageContext).container;
  const losses = link && isOwn ? await load(args, (api) => api.account.listLosses()) : undefined;
  // An email that was never verified gets no undo link.
  return {
    link,
    isOwn,
    loginPath,
    losses: losses?.emailChange ?? [],
    undoDays: user?.emailVerified ? config.auth.undoDays : 0,
  };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api) => {
    await requireOwnLink(args, "change-email");
    await api.account.confirmEmailChange({ token: args.params.token });
    return redirectWithFlash(args, m.emailAddressChanged(), takeReturn(args));
  });
}

export default function ChangeEmail({
  loaderData: { link, isOwn, loginPath, losses, undoDays },
}: Route.ComponentProps): ReactNode {
  if (!link) {
    return (
      <DeadLink>
        <ButtonLink to="/settings/account">{m.getNewLink()}</ButtonLink>
      </DeadLink>
    );
  }
  if (!isOwn) {
    return (
      <Page
        isNarrow
        title={m.confirmNewAddress()}
        description={m.someoneAskedToMove({ email: link.email })}
      >
        <Card>
          <p>{m.logInWithOldAddress()}</p>
          <ButtonLink to={loginPath}>{m.logInToConfirm()}</ButtonLink>
        </Card>
      </Page>
    );
  }
  return (
    <Page isNarrow title={m.confirmNewAddress()} description={m.fromNowOn({ email: link.email })}>
      <Card>
        {undoDays > 0 && (
          <Alert tone="warning">
            {m.oldInboxCanUndo({ duration: formatDuration(undoDays, "day") })}
          </Alert>
        )}
        <Losses labels={losses} />
        <Form>
          <Submit>{m.useThisAddress()}</Submit>
        </Form>
      </Card>
    </Page>
  );
}
