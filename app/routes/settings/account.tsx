import { Download, Mail } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { EmailField } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { LanguageChoice } from "#app/components/language-choice.tsx";
import { List, Row } from "#app/components/list.tsx";
import { Losses } from "#app/components/losses.tsx";
import { Page } from "#app/components/page.tsx";
import { PasswordField } from "#app/components/password-field.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { pageContext } from "#app/lib/context.server.ts";
import { reauthenticate } from "#app/lib/forms/sudo-mode.server.ts";
import { rememberReturn, wantedPath } from "#app/lib/login/flow.server.ts";
import { confirmMail, redirectWithFlash } from "#app/lib/notice.server.ts";
import { withReturn } from "#app/lib/redirects.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/settings/en.ts";
import { m as signIn } from "#messages/sign-in/en.ts";
import { passwordRules } from "#server/auth/passwords.ts";
import { invalidInput } from "#server/platform/errors.ts";
import type { Route } from "./+types/account.ts";

export const handle = { isOpenDuringSteps: true };

export async function loader(args: Route.LoaderArgs) {
  // The link to a corrected email leads on to where they were heading.
  if (wantedPath(args)) rememberReturn(args);
  const [pending, losses] = await load(args, ({ account }) =>
    Promise.all([account.pendingEmailChange(), account.listLosses()]),
  );
  return {
    pending,
    losses,
    rules: passwordRules(args.context.get(pageContext).container),
  };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    switch (field("intent")) {
      case "changePassword":
        // The form has the current password, so there is no need to ask for it a second time.
        await reauthenticate(api, field, "currentPassword");
        // Or someone who fears that it was stolen would read that it is changed.
        if (field("newPassword") === field("currentPassword"))
          throw invalidInput({ newPassword: [m.alreadyYourPassword()] });
        await api.account.changePassword({
          currentPassword: field("currentPassword"),
          newPassword: field("newPassword"),
        });
        return redirectWithFlash(args, m.passwordChanged());
      case "changeEmail":
        await api.account.changeEmail({ newEmail: field("newEmail") });
        return confirmMail(args, m.openNewLink());
      case "cancelEmailChange": {
        const { hasChanged } = await api.account.cancelEmailChange();
        return redirectWithFlash(
          args,
          hasChanged ? m.changeAddressCancelled() : m.noChangeWaiting(),
        );
      }
      case "export":
        // Here an error can ask for the password, which a download cannot.
        await api.account.checkExport();
        return redirectWithFlash(args, m.downloadStarts());
      case "delete":
        await api.account.delete();
        return redirectWithFlash(args, m.willBeErased(), "/auth/login");
      default:
        throw unknownIntent();
    }
  });
}

export default function Account({
  loaderData: { pending, losses, rules },
}: Route.ComponentProps): ReactNode {
  const { user, session } = useAuth();
  const { locales = [], notice } = useRoot();
  return (
    <Page title={m.account()} description={m.accountExplained()}>
      {/* A redirect to the file would leave the form that asked for the password on the screen.
          Only the server draws this, so that drawing it again starts no second download. */}
      {import.meta.env.SSR && notice === m.downloadStarts() && (
        <meta httpEquiv="refresh" content="0;url=/settings/export?file" />
      )}
      <Card title={m.emailAddress()} description={m.currentEmail({ email: user.email })}>
        {pending && (
          <List>
            {[
              <Row
                key="pending"
                title={pending.email}
                icon={<Mail />}
                tone="warning"
                badge={m.pending()}
                details={m.openLinkSentThere()}
              >
                <ActionButton hidden={{ intent: "cancelEmailChange" }}>
                  {m.cancelTheChange()}
                </ActionButton>
              </Row>,
            ]}
          </List>
        )}
        <Form
          key={pending?.email}
          hidden={{ intent: "changeEmail" }}
          className="grid max-w-md gap-4"
        >
          <EmailField
            name="newEmail"
            label={m.newEmail()}
            hint={pending ? m.replacesPending() : undefined}
          />
          <Submit>{m.changeEmail()}</Submit>
        </Form>
      </Card>
      {user.hasPassword && !session.requiredPage && (
        <Card title={m.addPasswordTitle()} description={m.passwordExplained()}>
          <Form hidden={{ intent: "changePassword" }} className="grid max-w-md gap-4">
            <input hidden readOnly autoComplete="username" value={user.email} />
            <PasswordField name="currentPassword" label={m.currentPassword()} />
            <Link
              to={withReturn("/auth/forgot-password", "/settings/account")}
              className="link justify-self-start text-sm"
            >
              {signIn.forgotCurrentPassword()}
            </Link>
            <PasswordField name="newPassword" label={m.newPassword()} rules={rules} />
            <Losses labels={losses.passwordChange} intro={m.changingEnds()} />
            <Submit>{m.changePassword()}</Submit>
          </Form>
        </Card>
      )}
      {locales.length > 1 && (
        <Card
          title={m.language()}
          description={m.languageExplained()}
          action={<LanguageChoice />}
        />
      )}
      <Card
        title={m.yourData()}
        description={m.dataExplained()}
        action={
          <ActionButton hidden={{ intent: "export" }} reloadDocument>
            <Download />
            {m.downloadMyData()}
          </ActionButton>
        }
      />
      <Card title={m.deleteYourAccount()} description={m.deletionExplained()}>
        <AreYouSure
          label={m.deleteMyAccount()}
          intent="delete"
          warning={
            <>
              <p>{m.deleteWarning({ email: user.email })}</p>
              <Losses labels={losses.deletion} intro={m.deletionEnds()} />
              <Losses labels={losses.erasure} intro={m.erasedWithIt()} />
            </>
          }
        >
          {m.yesDeleteMyAccount()}
        </AreYouSure>
      </Card>
    </Page>
  );
}
