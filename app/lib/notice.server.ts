import { redirect } from "react-router";
import { type PageContext, pageContext, type RouteArgs } from "./context.server.ts";

const NOTICE_COOKIE = "cruz_notice";
const OF_MAIL = "\n";
const WARNING = "\t";

/** Ends an action: redirects, by default to the same page, and shows `notice` as a flash message. */
export function redirectWithFlash(
  { context, url }: RouteArgs,
  notice: string,
  to?: string,
): Response {
  context.get(pageContext).cookies.set(NOTICE_COOKIE, notice, 60);
  return redirect(to ?? url.pathname + url.search);
}

/** Like `redirectWithFlash`, for a message that sends the user to their inbox. Locally it links to the mailbox. */
export function confirmMail(args: RouteArgs, notice: string, to?: string): Response {
  return redirectWithFlash(args, notice + OF_MAIL, to);
}

/** Makes the next page's flash message a warning, for something that was not done. */
export function flashWarning({ cookies }: Pick<PageContext, "cookies">, notice: string): void {
  cookies.set(NOTICE_COOKIE, notice + WARNING, 60);
}

/** The flash message, for the root's data. It is shown once. */
export function takeFlash({ context }: RouteArgs) {
  const { cookies } = context.get(pageContext);
  const notice = cookies.get(NOTICE_COOKIE);
  if (notice) cookies.clear(NOTICE_COOKIE);
  return {
    notice: notice?.trim(),
    isNoticeOfMail: notice?.endsWith(OF_MAIL),
    isWarning: notice?.endsWith(WARNING),
  };
}
