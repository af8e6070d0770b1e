import { Mail } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { EmailField, Select } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { List, Row, RowActions } from "#app/components/list.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Short } from "#app/components/short.tsx";
import { Time } from "#app/components/time.tsx";
import { useAuth } from "#app/lib/auth.tsx";
import { rich } from "#app/lib/language.ts";
import { withReturn } from "#app/lib/redirects.ts";
import { m } from "#messages/orgs/en.ts";
import type { Invitation } from "#server/orgs/invitation-service.ts";
import type { Role } from "#server/orgs/schema.ts";
import { roleName } from "./role-name.ts";

interface Props {
  items: (Invitation & { isExpired: boolean })[];
  nextCursor: string | null;
  /** Those that the user may invite someone as. */
  roles: Role[];
  mayCancel: boolean;
  hasDirectory?: boolean;
}

function InviteForm({ roles }: Pick<Props, "roles">): ReactNode {
  const { pathname } = useLocation();
  if (!useAuth().user.emailVerified)
    return (
      <Alert tone="warning">
        {m.verifyToInvite()}{" "}
        <Link to={withReturn("/auth/verify-email", pathname)} className="link text-current">
          {m.verifyYourEmail()}
        </Link>
      </Alert>
    );
  return (
    <Form hidden={{ intent: "invite" }} className="grid max-w-md gap-4">
      <EmailField autoComplete="off" />
      <Select
        name="role"
        label={m.role()}
        defaultValue={roles.includes("MEMBER") ? "MEMBER" : roles.at(-1)}
      >
        {roles.map((it) => (
          <option key={it} value={it}>
            {roleName(it)}
          </option>
        ))}
      </Select>
      <Submit>{m.sendInvitation()}</Submit>
    </Form>
  );
}

export function InvitationsCard({
  items,
  nextCursor,
  roles,
  mayCancel,
  hasDirectory,
}: Props): ReactNode {
  return (
    <Card title={m.invitations()} description={m.invitationsExplained()}>
      {hasDirectory && <p className="text-sm">{m.directoryRule()}</p>}
      {/* A new key empties it once one is sent. */}
      {roles.length > 0 && <InviteForm key={items.map((it) => it.id).join()} roles={roles} />}
      <List>
        {items.map(({ id, email, role, expiresAt, isExpired }) => (
          <Row
            key={id}
            icon={<Mail />}
            title={email}
            badge={isExpired ? m.expired() : m.pending()}
            tone={isExpired ? "danger" : "warning"}
            details={
              <>
                {m.invitedAs({ role: roleName(role) })} ·{" "}
                {rich(isExpired ? m.expiredOn : m.expiresOn, {
                  time: <Time iso={expiresAt} isDay />,
                })}
              </>
            }
          >
            <RowActions>
              {roles.includes(role) && (
                <ActionButton hidden={{ intent: "sendAgain", invitationId: id, email, role }}>
                  <Short full={m.sendAgainTo({ email })}>{m.sendAgain()}</Short>
                </ActionButton>
              )}
              {mayCancel && isExpired && (
                <ActionButton hidden={{ intent: "cancel", invitationId: id }}>
                  <Short full={m.removeExpired({ email })}>{m.removeFromList()}</Short>
                </ActionButton>
              )}
              {mayCancel && !isExpired && (
                <AreYouSure
                  label={<Short full={m.cancelInvitationOf({ email })}>{m.cancel()}</Short>}
                  intent="cancel"
                  hidden={{ invitationId: id }}
                  warning={m.cancelWarning({ email })}
                  cancelLabel={m.keepIt()}
                >
                  {m.yesCancel()}
                </AreYouSure>
              )}
            </RowActions>
          </Row>
        ))}
      </List>
      <NextPage cursor={nextCursor} param="invited" />
    </Card>
  );
}
