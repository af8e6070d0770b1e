import type { ReactNode } from "react";
import { data } from "react-router";
import { Card } from "#app/components/card.tsx";
import { Page } from "#app/components/page.tsx";
import { Time } from "#app/components/time.tsx";
import { pageContext } from "#app/lib/context.server.ts";
import { readMailbox } from "#server/platform/email/mailbox.ts";
import type { Route } from "./+types/emails.ts";

export async function loader({ context, url }: Route.LoaderArgs) {
  const emails = await readMailbox(context.get(pageContext).container, url);
  if (!emails) throw data(null, 404);
  return emails.map(({ html: _html, ...email }) => email);
}

/** The text part ends a button's paragraph with its address, on a line of its own. */
function Paragraph({ text }: { text: string }): ReactNode {
  const [, label, href] = /^(.+):\n(https?:\/\/\S+)$/.exec(text) ?? [];
  if (!href) return <p className="text-sm">{text}</p>;
  return (
    <a href={href} className="link justify-self-start">
      {label}
    </a>
  );
}

export default function Mailbox({ loaderData: emails }: Route.ComponentProps): ReactNode {
  return (
    <Page
      title="Local mailbox"
      description="Mail lands here instead of being sent. Reload to see what is new."
    >
      {emails.length === 0 && (
        <Card title="No mail yet" description="Create an account to get some." />
      )}
      {emails.map((email, index) => (
        <Card
          key={index}
          title={email.subject}
          description={
            <>
              To {email.to} · <Time iso={email.sentAt} />
            </>
          }
        >
          {email.text.split("\n\n").map((text, position) => (
            <Paragraph key={position} text={text} />
          ))}
        </Card>
      ))}
    </Page>
  );
}
