import type { ReactNode } from "react";
import { redirectDocument } from "react-router";
import { ActivityList } from "#app/components/activity-list.tsx";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Avatar } from "#app/components/avatar.tsx";
import { Card } from "#app/components/card.tsx";
import { Field } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { Facts } from "#app/components/list.tsx";
import { Losses } from "#app/components/losses.tsx";
import { Page } from "#app/components/page.tsx";
import { SessionList } from "#app/components/session-list.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { describeEntry, withDevice } from "#app/lib/login/device.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { type AdminUserSlotProps, combineSlots } from "#app/lib/slots.tsx";
import { m } from "#messages/admin/en.ts";
import type { Route } from "./+types/user.ts";
import { RestoreEmail } from "./restore-email.tsx";
import { UserStatus } from "./user-status.tsx";

const FeatureActions = combineSlots<AdminUserSlotProps>(
  Object.values(import.meta.glob("../*/slots/admin-user.tsx", { eager: true })),
);

export const handle = { tab: "." };

export async function loader(args: Route.LoaderArgs) {
  const { userId } = args.params;
  const cursor = args.url.searchParams.get("cursor");
  const [{ sessions, ...user }, { items, nextCursor }] = await load(args, (api) =>
    Promise.all([api.admin.getUser({ userId }), api.admin.listActivity({ userId, cursor })]),
  );
  return {
    user,
    sessions: sessions.map(withDevice),
    activity: { items: items.map(describeEntry), nextCursor },
  };
}

export function action(args: Route.ActionArgs) {
  const { userId } = args.params;
  return submit(args, async ({ admin }, field) => {
    switch (field("intent")) {
      case "ban":
        await admin.ban({ userId, reason: field("reason") });
        return redirectWithFlash(args, m.userBanned());
      case "unban": {
        const { hasChanged } = await admin.unban({ userId, reason: field("reason") });
        return redirectWithFlash(args, hasChanged ? m.banLifted() : m.wasNotBanned());
      }
      case "endSessions": {
        const { hasChanged } = await admin.endSessions({ userId });
        return redirectWithFlash(args, hasChanged ? m.userLoggedOutEverywhere() : m.nothingToEnd());
      }
      case "sendResetLink":
        await admin.sendResetLink({ userId });
        return redirectWithFlash(args, m.resetLinkSent());
      case "clearSecondFactor":
        await admin.clearSecondFactor({ userId, reason: field("reason") });
        return redirectWithFlash(args, m.secondFactorCleared());
      case "restoreEmail":
        await admin.restoreEmail({ userId, email: field("email"), reason: field("reason") });
        return redirectWithFlash(args, m.emailRestored());
      case "impersonate":
        await admin.impersonate({ userId, reason: field("reason") });
        return redirectDocument("/dashboard");
      case "erase":
        await admin.eraseUnverified({ userId });
        return redirectWithFlash(args, m.accountErased(), "/admin");
      default:
        throw unknownIntent();
    }
  });
}

export default function User({
  loaderData: { user, sessions, activity },
}: Route.ComponentProps): ReactNode {
  const { email, losses } = user;
  const isOwn = useAuth().user.id === user.id;
  return (
    <Page
      title={user.email}
      description={user.name}
      picture={<Avatar name={user.name ?? user.email} size="large" />}
    >
      <Card>
        <Facts
          facts={{
            [m.status()]: <UserStatus user={user} />,
            [m.registered()]: <Time iso={user.createdAt} />,
            [m.verified()]: user.emailVerified ? <Time iso={user.emailVerified} /> : m.no(),
            [m.loginMethods()]: user.loginMethods.join(" · ") || m.onlyByEmail(),
            ...(user.hasSecondFactor && { [m.secondFactor()]: m.yes() }),
            ...(user.isBanned && user.banReason && { [m.bannedFor()]: user.banReason }),
            ...(user.deleteAt && { [m.toBeErased()]: <Time iso={user.deleteAt} /> }),
          }}
        />
        <div className="flex flex-wrap gap-2">
          {!user.isBanned && (
            <ActionButton hidden={{ intent: "sendResetLink" }}>{m.sendResetLink()}</ActionButton>
          )}
          {losses.endSessions && (
            <AreYouSure
              label={m.endAllSessions()}
              intent="endSessions"
              warning={
                <>
                  <p>{isOwn ? m.endOwnWarning() : m.endWarning({ email })}</p>
                  <Losses labels={losses.endSessions} />
                </>
              }
            >
              {m.yesEnd()}
            </AreYouSure>
          )}
        </div>
      </Card>
      {!isOwn && (
        <Card
          title={user.isBanned ? m.liftTheBan() : m.ban()}
          description={user.isBanned ? m.unbanExplained() : m.banExplained()}
        >
          {losses.ban ? (
            <AreYouSure
              label={m.banUser()}
              intent="ban"
              warning={
                <>
                  <p>{m.banWarning({ email })}</p>
                  <Losses labels={losses.ban} />
                  <Field name="reason" label={m.reason()} hint={m.userCanReadIt()} />
                </>
              }
            >
              {m.yesBan()}
            </AreYouSure>
          ) : (
            <Form hidden={{ intent: "unban" }} className="grid max-w-md gap-4">
              <Field name="reason" label={m.reason()} hint={m.userCanReadIt()} />
              <Submit variant="secondary">{m.unbanUser()}</Submit>
            </Form>
          )}
          {!user.emailVerified && (
            <>
              <p className="text-sm text-muted">{m.squatterExplained()}</p>
              <AreYouSure
                label={m.eraseThisAccount()}
                intent="erase"
                warning={m.eraseWarning({ email })}
              >
                {m.yesEraseNow()}
              </AreYouSure>
            </>
          )}
          <FeatureActions user={user} />
        </Card>
      )}
      {!isOwn && losses.clearSecondFactor && (
        <Card title={m.lockedOut()} description={m.clearingExplained()}>
          <AreYouSure
            label={m.clearSecondFactor()}
            intent="clearSecondFactor"
            warning={
              <>
                <p>{m.clearWarning({ email })}</p>
                <Losses labels={losses.clearSecondFactor} />
                <Field name="reason" label={m.whyCleared()} hint={m.userCanReadIt()} />
              </>
            }
          >
            {m.yesClear()}
          </AreYouSure>
        </Card>
      )}
      {!isOwn && user.earlierEmails.length > 0 && <RestoreEmail user={user} />}
      {!user.isBanned && !user.isAdmin && (
        <Card title={m.impersonate()} description={m.impersonationExplained()}>
          <Form hidden={{ intent: "impersonate" }} className="grid max-w-md gap-4">
            <Field name="reason" label={m.whyImpersonate()} hint={m.userCanReadIt()} />
            <Submit variant="secondary">{m.startImpersonating()}</Submit>
          </Form>
        </Card>
      )}
      <Card title={m.sessions()}>
        <SessionList sessions={sessions} />
      </Card>
      <Card title={m.activity()}>
        <ActivityList {...activity} actorPath="/admin/users" />
      </Card>
    </Page>
  );
}
