import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { Losses } from "#app/components/losses.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/sign-in/en.ts";
import { passwordRules } from "#server/auth/passwords.ts";
import type { Route } from "./+types/reset-password.ts";
import { KeepList, readKeepList } from "./keep-list.tsx";
import { NewPasswordForm } from "./new-password-form.tsx";
import { goToLogin } from "./new-password.server.ts";
import { unlessPasswordIsSet } from "./repeat.server.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export async function loader(args: Route.LoaderArgs) {
  const input = { purpose: "reset-password", token: args.params.token };
  const [link, things, losses] = await load(args, ({ auth }) =>
    Promise.all([auth.checkLink(input), auth.listKeepable(input), auth.listResetLosses(input)]),
  );
  return { link, things, losses, rules: passwordRules(args.context.get(pageContext).container) };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const [{ token }, newPassword] = [args.params, field("newPassword")];
    const input = { purpose: "reset-password", token };
    const email = (await api.auth.checkLink(input))?.email ?? field("email");
    const keep = readKeepList(await api.auth.listKeepable(input), field);
    await api.auth
      .resetPassword({ token, newPassword, keep })
      .catch((error: unknown) => unlessPasswordIsSet(args, error, email, newPassword));
    return goToLogin(args, m.passwordChanged(), email);
  });
}

export default function ResetPassword({
  loaderData: { link, rules, things, losses },
}: Route.ComponentProps): ReactNode {
  const { search } = useLocation();
  const isIn = !!useRoot().user;
  if (!link) {
    return (
      <DeadLink>
        <ButtonLink to={`/auth/forgot-password${search}`}>{m.getNewLink()}</ButtonLink>
        {/* Back leads here after the reset. */}
        <ButtonLink to={`/auth/login${search}`} variant="secondary">
          {isIn ? m.continue() : m.logIn()}
        </ButtonLink>
      </DeadLink>
    );
  }
  return (
    <Page isNarrow title={m.chooseNewPassword()} description={m.resetIsFor({ email: link.email })}>
      <Card>
        <Losses labels={losses} />
        <NewPasswordForm email={link.email} rules={rules} fields={<KeepList things={things} />}>
          {m.resetPassword()}
        </NewPasswordForm>
      </Card>
    </Page>
  );
}
