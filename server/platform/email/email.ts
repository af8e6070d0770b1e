// Queues emails with a Change, and sends each in its recipient's language.
import { currentLocale } from "#messages/words.ts";
import type { Change } from "../change.ts";
import { type Container, Service } from "../container.ts";
import { ExtensionPoint } from "../extensions.ts";
import { inLanguage, strangersLocale } from "../i18n/language.ts";
import { defineJob } from "../outbox/job.ts";
import { type EmailContent, renderEmail } from "./template.ts";
import { type OutgoingEmail, transports } from "./transports.ts";

/** Content that is given as a function is written in its recipient's language. */
export type Content = EmailContent | (() => EmailContent);

interface QueuedEmail extends OutgoingEmail {
  userId?: string;
  /** By locale. The recipient's is looked up when it is sent, which costs the request nothing. */
  translations?: Record<string, Omit<OutgoingEmail, "to">>;
  /** By locale, for a warning that must be readable even if an intruder has changed the language. */
  warnings?: Record<string, EmailContent>;
}

/** The language that a recipient has saved. A list goes on with those that they have left lately. */
export const recipientLocales = new ExtensionPoint<
  (
    to: { email: string; userId?: string },
    container: Container,
  ) => Promise<string | string[] | null | undefined>
>({ onlyOne: "recipientLocales" });

function render(content: EmailContent, { config, settings }: Container) {
  const { name, color, emailLogo } = config.app;
  return renderEmail(content, name, settings.APP_URL, color, emailLogo);
}

/** One email with the same words in several languages. In the app's default, one subject is enough. */
function combine(first: EmailContent, others: EmailContent[], isDefault: boolean): EmailContent {
  const all = [first, ...others];
  return {
    subject: (isDefault ? [first] : all).map((it) => it.subject).join(" · "),
    paragraphs: [...first.paragraphs, ...others.flatMap((it) => [it.subject, ...it.paragraphs])],
    action: first.action && {
      ...first.action,
      label: all.map((it) => it.action?.label).join(" · "),
    },
    footnote: first.footnote && all.map((it) => it.footnote).join(" "),
  };
}

export const sendEmailJob = defineJob<QueuedEmail>(
  "email.send",
  async (queued, container, jobId) => {
    const { userId, translations, warnings, ...email } = queued;
    const [findLocale] = container.runtime.all(recipientLocales);
    const found = translations && (await findLocale?.({ email: email.to, userId }, container));
    const [locale = "", ...earlier] = new Set([found ?? []].flat());
    const [first, others] = [warnings?.[locale], earlier.flatMap((it) => warnings?.[it] ?? [])];
    const isDefault = locale === container.config.i18n.locales[0];
    const words =
      first && others.length > 0
        ? inLanguage(locale, () => render(combine(first, others, isDefault), container))
        : translations?.[locale];
    await transports[container.settings.EMAIL_PROVIDER]({ ...email, ...words }, container, jobId);
  },
);

export class Mailer extends Service {
  /**
   * Queues an email with the change: it goes out if, and only if, the change commits. `userId` is the
   * recipient's. Erasing that user, or else the sender, deletes the email if it is still queued.
   */
  send(
    change: Change,
    { email, userId, senderId }: { email: string; userId?: string; senderId?: string },
    content: Content,
    { isWarning = false } = {},
  ): void {
    const write = typeof content === "function" ? content : () => content;
    const rendered = () => render(write(), this.container);
    const { locales } = this.config.i18n;
    const fallback = write === content ? strangersLocale(this.config) : currentLocale();
    const others = write === content ? locales.filter((it) => it !== fallback) : [];
    const inEach = <T>(some: string[], make: () => T) =>
      Object.fromEntries(some.map((locale) => [locale, inLanguage(locale, make)]));
    const languages = others.length > 0 && {
      userId,
      translations: inEach(others, rendered),
      warnings: isWarning ? inEach(locales, write) : undefined,
    };
    change.enqueue(
      sendEmailJob,
      { to: email, ...inLanguage(fallback, rendered), ...languages },
      { userId: userId ?? senderId },
    );
  }
}
