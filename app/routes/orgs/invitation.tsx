import type { ReactNode } from "react";
import { redirect, Form as RouterForm } from "react-router";
import { Button, ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/orgs/en.ts";
import { needsInviteCode } from "#server/orgs/invitation-service.ts";
import type { Route } from "./+types/invitation.ts";
import { DeadInvitation } from "./dead-invitation.tsx";
import { orgPath } from "./org-path.ts";
import { roleName } from "./role-name.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export async function loader(args: Route.LoaderArgs) {
  const [invitation, session] = await Promise.all([
    load(args, (api) => api.invitation.get({ token: args.params.token })),
    readAnySession(args),
  ]);
  const { container } = args.context.get(pageContext);
  const ended = invitation
    ? null
    : await load(args, (api) => api.invitation.explain({ token: args.params.token }));
  return {
    invitation,
    dead: {
      reason: ended?.reason ?? ("unknown" as const),
      joined: session?.organizations.find((it) => it.id === ended?.orgId),
    },
    signedInAs: session?.user.email,
    needsInviteCode: needsInviteCode(container),
  };
}

export function action(args: Route.ActionArgs) {
  const { token } = args.params;
  return submit(args, async (api, field) => {
    // Another tab or an admin was first. The page says why.
    if (!(await api.invitation.get({ token }))) return redirect(args.url.pathname);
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
  loaderData: { invitation, dead, signedInAs, needsInviteCode },
  params,
}: Route.ComponentProps): ReactNode {
  const here = `/invitations/${params.token}`;
  if (!invitation) return <DeadInvitation {...dead} isLoggedIn={!!signedInAs} here={here} />;
  const { email, orgName, role } = invitation;
  const comingBack = new URLSearchParams({
    email,
    redirect: here,
    ...(!needsInviteCode && { invite: params.token }),
  });
  return (
    <Page
      isNarrow
      title={m.join({ orgName })}
      description={m.invitedWithRole({ email, role: roleName(role) })}
    >
      <Card>
        {invitation.hasDirectory && role !== "OWNER" && <p>{m.groupsMayDecide()}</p>}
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
            <ActionButton action={`/auth/logout?${comingBack}`}>{m.logOut()}</ActionButton>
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
              <ButtonLink to={`/auth/register?${comingBack}`}>{m.createAnAccount()}</ButtonLink>
            )}
            <ButtonLink to={`/auth/login?${comingBack}`} variant="secondary">
              {m.logIn()}
            </ButtonLink>
          </>
        )}
      </Card>
    </Page>
  );
}
