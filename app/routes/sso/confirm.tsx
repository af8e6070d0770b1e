import type { ReactNode } from "react";
import { Link, redirect, useLocation } from "react-router";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { Checkbox } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { PasswordField } from "#app/components/password-field.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { sessionContext } from "#app/lib/context.server.ts";
import { reauthenticate } from "#app/lib/forms/sudo-mode.server.ts";
import { rich } from "#app/lib/language.ts";
import { confirmMail } from "#app/lib/notice.server.ts";
import { returnPath } from "#app/lib/redirects.ts";
import { m } from "#messages/sso/en.ts";
import { PROOF_PAGE } from "#server/sso/errors.ts";
import { PROOF } from "#server/sso/own-proof.ts";
import type { Route } from "./+types/confirm.ts";

export const handle = { isOpenDuringSteps: true };

export async function loader(args: Route.LoaderArgs) {
  const { token } = args.params;
  const [{ isLimited, needsLink, unproven }, link] = await load(args, (api) =>
    Promise.all([api.sso.getLimit(), token && api.auth.checkLink({ purpose: PROOF, token })]),
  );
  const isOwnLink = !!link && link.email === args.context.get(sessionContext).user.email;
  const isStale = args.url.searchParams.has("stale");
  if (!isLimited && !isStale && !isOwnLink) throw redirect(returnPath(args.url.searchParams));
  return { needsLink, unproven, isOwnLink, isStale: isStale || !isLimited };
}

export function action(args: Route.ActionArgs) {
  const wanted = returnPath(args.url.searchParams);
  return submit(args, async (api, field) => {
    if (field("intent") === "mail") {
      await api.sso.sendProofLink({ redirect: wanted });
      return confirmMail(args, m.proofLinkSent(), PROOF_PAGE + args.url.search);
    }
    if (field("intent") === "password") await reauthenticate(api, field, "password");
    else await api.sso.prove({ token: args.params.token ?? "", keep: field.all("keep") });
    return redirect(wanted);
  });
}

function AskForLink({ isOnlyWay = true }): ReactNode {
  return (
    <Form hidden={{ intent: "mail" }}>
      <Submit variant={isOnlyWay ? "primary" : "secondary"}>{m.emailMeALink()}</Submit>
    </Form>
  );
}

function UseLink({ needsLink, unproven }: Route.ComponentProps["loaderData"]): ReactNode {
  return (
    <Form hidden={{ intent: "prove" }}>
      {unproven.length > 0 && (
        <fieldset className="grid gap-3">
          <legend className="text-sm font-medium">{m.whichAreYours()}</legend>
          <p className="mt-1 text-sm text-muted">{m.unprovenExplained()}</p>
          {unproven.map(({ id, label, createdAt }) => (
            <Checkbox
              key={id}
              name="keep"
              value={id}
              label={label}
              hint={createdAt && rich(m.addedAt, { time: <Time iso={createdAt} /> })}
            />
          ))}
        </fieldset>
      )}
      {needsLink && <p className="text-sm text-muted">{m.othersAreLoggedOut()}</p>}
      <Submit>{m.proofButton()}</Submit>
    </Form>
  );
}

export default function Confirm({ loaderData, params }: Route.ComponentProps): ReactNode {
  const { needsLink, isOwnLink, isStale } = loaderData;
  const why = needsLink ? m.proofByLinkOnly : m.proofDescription;
  const takesPassword = useAuth().user.hasPassword && !needsLink;
  const query = new URLSearchParams(useLocation().search);
  if (params.token && !isOwnLink)
    return (
      <DeadLink>
        <AskForLink />
      </DeadLink>
    );
  return (
    <Page isNarrow title={m.proofTitle()} description={isStale ? m.providerDidNotAsk() : why()}>
      <Card>
        {isOwnLink && <UseLink {...loaderData} />}
        {!isOwnLink && takesPassword && (
          <Form hidden={{ intent: "password" }}>
            <PasswordField name="password" label={m.yourPassword()} />
            <Submit>{m.proofButton()}</Submit>
          </Form>
        )}
        {!isOwnLink && <AskForLink isOnlyWay={!takesPassword} />}
      </Card>
      {!isOwnLink && !needsLink && (
        <Link to={`/auth/login?again&${query}`} className="link justify-self-center text-sm">
          {m.logInAnotherWay()}
        </Link>
      )}
    </Page>
  );
}
