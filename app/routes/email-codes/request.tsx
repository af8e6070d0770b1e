import type { ReactNode } from "react";
import { redirect } from "react-router";
import { AskForEmail } from "#app/components/ask-for-email.tsx";
import { Submit } from "#app/components/form.tsx";
import { submit } from "#app/lib/api.server.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/email-codes/en.ts";
import type { Route } from "./+types/request.ts";

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const input = { email: field("email"), turnstileToken: field("turnstileToken") };
    await api.emailCode.request(input);
    return redirect(withArrival("/auth/email-code/enter", args.url.search, { email: input.email }));
  });
}

export default function RequestCode(): ReactNode {
  return (
    <AskForEmail title={m.title()} description={m.description()}>
      <Submit>{m.sendCode()}</Submit>
    </AskForEmail>
  );
}
