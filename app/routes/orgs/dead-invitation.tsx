import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { Page } from "#app/components/page.tsx";
import { withReturn } from "#app/lib/redirects.ts";
import { m } from "#messages/orgs/en.ts";
import type { InvitationEnd } from "#server/orgs/schema.ts";
import { orgPath } from "./org-path.ts";

interface Props {
  reason: InvitationEnd | "expired" | "closed" | "unknown";
  /** The organisation, if whoever is logged in is a member of it. */
  joined?: { name: string; slug: string };
  isLoggedIn: boolean;
  here: string;
}

export function DeadInvitation({ reason, joined, isLoggedIn, here }: Props): ReactNode {
  const advice = {
    accepted: `${m.logInIfJoined()} ${isLoggedIn ? m.askForANewOne() : ""}`,
    replaced: m.useNewestEmail(),
    closed: null,
  }[reason as string];
  return (
    <Page isNarrow title={m.deadInvitation()} description={m[`dead:${reason}`]()}>
      <Card>
        {joined ? (
          <>
            <p className="text-sm">{m.youAreAMember(joined)}</p>
            <ButtonLink to={orgPath(joined)}>{m.openNamed(joined)}</ButtonLink>
          </>
        ) : (
          advice !== null && <p className="text-sm">{advice ?? m.askForANewOne()}</p>
        )}
        <ButtonLink
          to={isLoggedIn ? "/dashboard" : withReturn("/auth/login", here)}
          variant="secondary"
        >
          {isLoggedIn ? m.seeYourOrganisations() : m.logIn()}
        </ButtonLink>
      </Card>
    </Page>
  );
}
