import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Field, Select } from "#app/components/field.tsx";
import { Losses } from "#app/components/losses.tsx";
import { m } from "#messages/admin/en.ts";
import type { Route } from "./+types/user.ts";

export function RestoreEmail({
  user,
}: Pick<Route.ComponentProps["loaderData"], "user">): ReactNode {
  return (
    <Card title={m.restoreTitle()} description={m.restoreExplained()}>
      <AreYouSure
        label={m.restoreThisEmail()}
        intent="restoreEmail"
        warning={
          <>
            <p>{m.restoreWarning({ email: user.email })}</p>
            <Losses labels={user.losses.restoreEmail} />
            {user.hasSecondFactor && <p>{m.restoreKeepsFactor()}</p>}
            {user.deleteAt && <p>{m.restoreCancelsDeletion()}</p>}
            <Select name="email" label={m.earlierEmail()}>
              {user.earlierEmails.map(({ email }) => (
                <option key={email}>{email}</option>
              ))}
            </Select>
            <Field name="reason" label={m.whyRestored()} hint={m.bothEmailsGetIt()} />
          </>
        }
      >
        {m.yesRestore()}
      </AreYouSure>
    </Card>
  );
}
