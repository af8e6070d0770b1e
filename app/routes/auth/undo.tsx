import type { ReactNode } from "react";
import { Alert } from "#app/components/alert.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { OtherFields, OtherProofs } from "#app/components/confirm-identity.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Losses } from "#app/components/losses.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { readJson } from "#app/lib/read-form.server.ts";
import { m } from "#messages/sign-in/en.ts";
import { passwordRules } from "#server/auth/passwords.ts";
import type { Route } from "./+types/undo.ts";
import { KeepList, readKeepList } from "./keep-list.tsx";
import { NewPasswordForm } from "./new-password-form.tsx";
import { goToLogin } from "./new-password.server.ts";
import { unlessPasswordIsSet } from "./repeat.server.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export async function loader(args: Route.LoaderArgs) {
  const { token } = args.params;
  const [link, things] = await load(args, ({ account, auth }) =>
    Promise.all([account.undoPreview({ token }), auth.listKeepable({ purpose: "undo", token })]),
  );
  return { link, things, rules: passwordRules(args.context.get(pageContext).container) };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const [{ token }, newPassword] = [args.params, field("newPassword")];
    if (field("intent") === "end") {
      await api.account.confirmItWasMe({ token });
      const next = (await readAnySession(args)) ? "/dashboard" : "/auth/login";
      return redirectWithFlash(args, m.linkEnded(), next);
    }
    const input = { purpose: "undo", token };
    const email = (await api.auth.checkLink(input))?.email ?? field("email");
    await api.account
      .undo({
        token,
        newPassword,
        code: field("code"),
        assertion: field("assertion") ? readJson(field("assertion")) : undefined,
        keep: readKeepList(await api.auth.listKeepable(input), field),
      })
      .catch((error: unknown) => unlessPasswordIsSet(args, error, email, newPassword));
    return goToLogin(args, m.changesUndone(), email);
  });
}

export default function Undo({
  loaderData: { link, rules, things },
}: Route.ComponentProps): ReactNode {
  if (!link) {
    return (
      <DeadLink>
        <p>{m.deadUndoAdvice()}</p>
        <ButtonLink to="/auth/forgot-password?again">{m.resetInstead()}</ButtonLink>
      </DeadLink>
    );
  }
  return (
    <Page isNarrow title={m.takeAccountBack()} description={m.willLogInAs({ email: link.email })}>
      <Card>
        <p className="text-sm text-muted">{m.undoExplained()}</p>
        {link.cancelsDeletion && <p className="text-sm">{m.undoCancelsDeletion()}</p>}
        {link.removesSecondFactor && <Alert tone="warning">{m.undoRemovesSecondFactor()}</Alert>}
        <Losses labels={link.removes} intro={m.undoRemoves()} />
        <NewPasswordForm
          email={link.email}
          rules={rules}
          fields={
            <>
              {link.needsSecondFactor && <OtherFields proofs={[]} field="code" />}
              <KeepList things={things} />
            </>
          }
          otherButtons={link.needsSecondFactor && <OtherProofs proofs={[]} field="assertion" />}
        >
          {m.undoSetPassword()}
        </NewPasswordForm>
      </Card>
      <Card title={m.wasItYou()} description={m.endLinkExplained()}>
        <Form hidden={{ intent: "end" }}>
          <Submit variant="secondary">{m.thisWasMe()}</Submit>
        </Form>
      </Card>
    </Page>
  );
}
