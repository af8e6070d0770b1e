import { pageContext } from "#app/lib/context.server.ts";
import { m } from "#messages/pages/en.ts";
import type { Route } from "./+types/emails-api.ts";
import { readMailbox } from "./mailbox.server.ts";

export async function loader({ context, url }: Route.LoaderArgs): Promise<Response> {
  const emails = await readMailbox(context.get(pageContext).container, url);
  return emails ? Response.json(emails) : new Response(m.notFound(), { status: 404 });
}
