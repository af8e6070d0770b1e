// Renders an email as HTML and as plain text.
import { m } from "#messages/platform/en.ts";
import { currentLocale, directionOf } from "#messages/words.ts";
import { textColorOn } from "./text-color.ts";

/** All of it is plain text, so users' words are safe anywhere in it. */
export interface EmailContent {
  subject: string;
  paragraphs: string[];
  /**
   * A button. `path` is joined to APP_URL, and stays on this site whatever is in it.
   * `url` may lead anywhere, so never take it from a user.
   */
  action?:
    | { label: string; path: string; url?: undefined }
    | { label: string; url: string; path?: undefined };
  footnote?: string;
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function paragraph(text: string, style = ""): string {
  return `<p style="margin:0 0 16px;${style}">${escapeHtml(text).replace(/\r?\n/g, "<br>")}</p>`;
}

function button(label: string, url: string, color: string): string {
  // A border and not padding, which Outlook drops from a link.
  const style = `display:inline-block;border:solid ${color};border-width:10px 18px;border-radius:8px;background:${color};color:${textColorOn(color)};font-weight:600;text-decoration:none`;
  return `<p style="margin:24px 0"><a href="${escapeHtml(url)}" style="${style}">${escapeHtml(label)}</a></p>`;
}

/** Parsed, so that a space or a line break cannot start a second link in the plain text. */
function linkOf({ path, url }: NonNullable<EmailContent["action"]>, appUrl: string): string {
  if (path === undefined) {
    const link = URL.parse(url);
    if (link && /^https?:$/.test(link.protocol)) return link.href;
    throw new Error(
      "An email's `url` must start with https:// or http://. For this site, use `path`.",
    );
  }
  // After the host, "@other.test" or ".other.test" would change it.
  if (/^([/?#]|$)/.test(path)) return new URL(appUrl + path).href;
  throw new Error("An email's `path` must start with a slash. For another site, use `url`.");
}

function logoOf(logo: string, appName: string, appUrl: string): string {
  const source = escapeHtml(logo.startsWith("/") ? appUrl + logo : logo);
  return `<img src="${source}" alt="${escapeHtml(appName)}" height="40" style="display:block;height:40px;max-width:100%;margin:0 0 24px;border:0">`;
}

export function renderEmail(
  { subject, paragraphs, action, footnote }: EmailContent,
  appName: string,
  appUrl: string,
  color = "#4f46e5",
  logo?: string | null,
): { subject: string; text: string; html: string } {
  const url = action ? linkOf(action, appUrl) : "";
  const small = "color:#52525b;font-size:14px";
  const text = [...paragraphs, action && `${action.label}:\n${url}`, footnote, appName];
  const language = `lang="${currentLocale()}" dir="${directionOf(currentLocale())}"`;
  const html = [
    `<!doctype html><html ${language}><meta charset="utf-8"><title>${escapeHtml(subject)}</title>`,
    // A webmail keeps only what is inside the body.
    `<body style="margin:0;background:#fff"><div ${language} style="max-width:520px;overflow-wrap:anywhere;word-break:break-word;margin:0 auto;padding:32px 20px;background:#fff;color:#18181b;font:16px/1.5 system-ui,sans-serif">`,
    logo && logoOf(logo, appName, appUrl),
    `<h1 style="margin:0 0 16px;font-size:20px">${escapeHtml(subject)}</h1>`,
    ...paragraphs.map((words) => paragraph(words)),
    action && button(action.label, url, color),
    action && paragraph(m.orCopyThisLink(), `${small};margin:0`),
    action && `<p dir="ltr" style="margin:0 0 16px;${small}">${escapeHtml(url)}</p>`,
    footnote && paragraph(footnote, small),
    paragraph(appName, small),
    "</div></body></html>",
  ];
  return {
    // A line break in a subject could start a new header.
    subject: subject.replace(/[\p{Cc}\u2028\u2029]+/gu, " "),
    text: text.filter(Boolean).join("\n\n"),
    html: html.filter(Boolean).join("\n"),
  };
}
