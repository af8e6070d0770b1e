import type { ReactNode } from "react";
import { Form as RouterForm } from "react-router";
import { Button, ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { withReturn } from "#app/lib/redirects.ts";
import { m } from "#messages/orgs/en.ts";
import { needsInviteCode } from "#server/orgs/invitation-service.ts";
import type { Route } from "./+types/invitation.ts";
import { orgPath } from "./org-path.ts";
import { roleName } from "./role-name.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export async function loader(args: Route.LoaderArgs) {
  const [invitation, session] = await Promise.all([
    load(args, (api) => api.invitation.get({ token: args.params.token })),
    readAnySession(args),
  ]);
  const { container } = args.context.get(pageContext);
  return {
    invitation,
    signedInAs: session?.user.email,
    needsInviteCode: needsInviteCode(container),
  };
}

export function action(args: Route.ActionArgs) {
  const { token } = args.params;
  return submit(args, async (api, field) => {
    if (field("intent") === "decline") {
      await api.invitation.decline({ token });
      return redirectWithFlash(args, m.declinedInvitation(), "/dashboard");
    }
    if ((field.optional("intent") ?? "accept") !== "accept") throw unknownIntent();
    const joined = await api.invitation.accept({ token, switchTo: true });
    return redirectWithFlash(args, m.youHaveJoined(), orgPath(joined));
  });
}

export default function Invitation({
  loaderData: { invitation, signedInAs, needsInviteCode },
  params,
}: Route.ComponentProps): ReactNode {
  if (!invitation)
    return (
      <DeadLink>
        <p>{m.askForANewOne()}</p>
        {/* Most often they have accepted it already. */}
        {signedInAs && (
          <ButtonLink to="/dashboard" variant="secondary">
            {m.seeYourOrganisations()}
          </ButtonLink>
        )}
      </DeadLink>
    );
  const { email, orgName, role } = invitation;
  const here = `/invitations/${params.token}`;
  return (
    <Page
      isNarrow
      title={m.join({ orgName })}
      description={m.invitedWithRole({ email, role: roleName(role) })}
    >
      <Card>
        {signedInAs === email && (
          <>
            <Form hidden={{ intent: "accept" }}>
              <Submit>{m.accept()}</Submit>
            </Form>
            <Form hidden={{ intent: "decline" }}>
              <Submit variant="secondary">{m.decline()}</Submit>
            </Form>
          </>
        )}
        {signedInAs && signedInAs !== email && (
          <>
            <p>{m.loggedInAsAnother({ email: signedInAs })}</p>
            <ActionButton action={withReturn("/auth/logout", here)}>{m.logOut()}</ActionButton>
          </>
        )}
        {!signedInAs && (
          <>
            {needsInviteCode ? (
              <RouterForm action="/auth/register" className="grid gap-4">
                <input type="hidden" name="email" value={email} />
                <input type="hidden" name="redirect" value={here} />
                <InviteCodeField name="invite" hint={m.inviteCodeHint()} />
                <Button type="submit">{m.createAnAccount()}</Button>
              </RouterForm>
            ) : (
              <ButtonLink
                to={`/auth/register?${new URLSearchParams({ email, invite: params.token, redirect: here })}`}
              >
                {m.createAnAccount()}
              </ButtonLink>
            )}
            <ButtonLink to={withReturn("/auth/login", here)} variant="secondary">
              {m.logIn()}
            </ButtonLink>
          </>
        )}
      </Card>
    </Page>
  );
}
