import type { ReactNode } from "react";
import { AskForEmail } from "#app/components/ask-for-email.tsx";
import { Submit } from "#app/components/form.tsx";
import { submit } from "#app/lib/api.server.ts";
import { readInviteCode, wantedPath } from "#app/lib/login/flow.server.ts";
import { confirmMail } from "#app/lib/notice.server.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { combineSlots } from "#app/lib/slots.tsx";
import { m } from "#messages/magic-links/en.ts";
import type { Route } from "./+types/request.ts";

const OtherMail = combineSlots(
  Object.values(import.meta.glob("../*/slots/by-email.tsx", { eager: true })),
);

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.magicLink.request({
      email: field("email"),
      redirect: wantedPath(args),
      inviteCode: readInviteCode(args),
      turnstileToken: field("turnstileToken"),
    });
    const here = withArrival(args.url.pathname, args.url.search, { email: field("email") });
    return confirmMail(args, m.linkSent(), here);
  });
}

export default function RequestLink(): ReactNode {
  return (
    <AskForEmail title={m.title()} description={m.description()}>
      <Submit>{m.sendLoginLink()}</Submit>
      <OtherMail />
    </AskForEmail>
  );
}
