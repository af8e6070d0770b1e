import { ChevronDown, Inbox } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { data, useRevalidator } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { Empty } from "#app/components/list.tsx";
import { Page } from "#app/components/page.tsx";
import { Time } from "#app/components/time.tsx";
import { pageContext } from "#app/lib/context.server.ts";
import { m } from "#messages/pages/en.ts";
import type { Route } from "./+types/emails.ts";
import { readMailbox } from "./mailbox.server.ts";

const POLL_MS = 2000;

export async function loader({ context, url }: Route.LoaderArgs) {
  const emails = await readMailbox(context.get(pageContext).container, url);
  if (!emails) throw data(null, 404);
  return emails;
}

/** The text part ends its button's paragraph with the URL, on a line of its own. */
function Action({ text }: { text: string }): ReactNode {
  const [, label, href] = /^(.+):\n(https?:\/\/\S+)$/m.exec(text) ?? [];
  return (
    href && (
      <ButtonLink to={href} reloadDocument variant="secondary">
        {label}
      </ButtonLink>
    )
  );
}

export default function Mailbox({ loaderData: emails }: Route.ComponentProps): ReactNode {
  const { revalidate, state } = useRevalidator();
  useEffect(() => {
    const timer = setInterval(() => {
      // A request of its own first, so that a server that is restarting brings no error page.
      if (state === "idle" && !document.hidden) fetch("/api/health").then(revalidate, () => {});
    }, POLL_MS);
    return () => clearInterval(timer);
  }, [revalidate, state]);

  return (
    <Page title={m.localMailbox()} description={m.mailboxExplained()}>
      {emails.length === 0 && <Empty icon={Inbox}>{m.noMailYet()}</Empty>}
      {emails.map(({ to, subject, sentAt, text, html }, index) => (
        <Card
          key={`${sentAt} ${to} ${text}`}
          title={subject}
          description={
            <>
              {m.sentTo({ to })} · <Time iso={sentAt} />
            </>
          }
          action={<Action text={text} />}
        >
          <details open={index === 0} className="group text-sm">
            <summary className="flex w-fit cursor-pointer list-none items-center gap-1 text-muted">
              <ChevronDown className="group-open:rotate-180" />
              {m.theEmail()}
            </summary>
            <iframe
              title={`${subject} (${emails.length - index})`}
              sandbox="allow-top-navigation-by-user-activation"
              srcDoc={`${html}<base target="_top">`}
              className="mt-3 h-80 w-full rounded-lg border border-line bg-white"
            />
          </details>
        </Card>
      ))}
    </Page>
  );
}
