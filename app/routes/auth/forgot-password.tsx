import type { ReactNode } from "react";
import { AskForEmail } from "#app/components/ask-for-email.tsx";
import { Submit } from "#app/components/form.tsx";
import { submit } from "#app/lib/api.server.ts";
import { wantedPath } from "#app/lib/login/flow.server.ts";
import { confirmMail } from "#app/lib/notice.server.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/sign-in/en.ts";
import type { Route } from "./+types/forgot-password.ts";

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.auth.requestPasswordReset({
      email: field("email"),
      redirect: wantedPath(args),
      turnstileToken: field("turnstileToken"),
    });
    const here = withArrival(args.url.pathname, args.url.search, { email: field("email") });
    return confirmMail(args, m.resetLinkSent(), here);
  });
}

export default function ForgotPassword(): ReactNode {
  return (
    <AskForEmail title={m.resetYourPassword()} description={m.resetExplained()}>
      <Submit>{m.sendResetLink()}</Submit>
    </AskForEmail>
  );
}
