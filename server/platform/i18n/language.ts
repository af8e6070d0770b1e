// Chooses the language of each request or job (internationalisation).
import { AsyncLocalStorage } from "node:async_hooks";
import { z } from "zod";
import { m } from "#messages/platform/en.ts";
import { currentLocale, ENGLISH, type Language, speaker } from "#messages/words.ts";
import type { Config } from "../config.ts";
import type { Cookies } from "../http/cookies.ts";
import { findAccepted } from "./accept-language.ts";

const COOKIE = "cruz_locale";
export const UNSAVED_COOKIE = "cruz_locale_unsaved";
const YEAR_SECONDS = 365 * 24 * 3600;

/** messages/index.ts fills it. A script has none of it, and so speaks English. */
export const library = {
  english: [] as Record<string, ((values?: object) => string) | undefined>[],
  translations: {} as Record<string, Language["catalogues"] | undefined>,
};

// One for each request, so that two at once never mix.
const scopes = new AsyncLocalStorage<{
  language: Language;
  yieldsToSaved: boolean;
  isUsers?: boolean;
}>();
speaker.current = () => scopes.getStore()?.language ?? ENGLISH;
// zod's own messages are English.
z.config({ customError: () => (currentLocale() === "en" ? undefined : m.notValid()) });

/** A regional language, such as es-MX or zh-Hant-HK, has only what differs from those before it. */
export function languageOf(locale: string): Language {
  const parts = locale.split("-");
  const layers = parts
    .map((_, at) => library.translations[parts.slice(0, at + 1).join("-")])
    .filter((it) => !!it);
  if (layers.length < 2) return { locale, catalogues: layers[0] ?? {} };
  const merge = (name: string) => Object.assign({}, ...layers.map((it) => it[name])) as object;
  const names = layers.flatMap((it) => Object.keys(it));
  return { locale, catalogues: Object.fromEntries(names.map((it) => [it, { ...merge(it) }])) };
}

/** Runs `work`, and all that it starts, in one language. */
export function inLanguage<T>(locale: string, work: () => T, yieldsToSaved = false): T {
  return scopes.run({ language: languageOf(locale), yieldsToSaved }, work);
}

/**
 * Runs `work` in the language of the cookie, else of Accept-Language, else the default. A user's saved
 * choice then overrides that on a page, and in an API call that asked for none.
 */
export function inRequestLanguage<T>(
  request: Request,
  cookies: Cookies,
  { i18n }: Config,
  work: () => T,
): T {
  const [first = "en", second] = i18n.locales;
  if (!second) return first === "en" ? work() : inLanguage(first, work);
  const asked =
    i18n.locales.find((it) => it === cookies.get(COOKIE)) ??
    findAccepted(request.headers.get("Accept-Language") ?? "", i18n.locales);
  return inLanguage(
    asked ?? first,
    work,
    !asked || !new URL(request.url).pathname.startsWith("/api/"),
  );
}

/** Goes on in the language that the caller has saved, if it is still offered. */
export function speakSavedLanguage(
  { locale, actorId }: { locale: string | null; actorId?: string | null },
  { i18n }: Config,
): void {
  const scope = scopes.getStore();
  if (!scope) return;
  scope.isUsers = true;
  // An impersonator reads their own language.
  if (!actorId && locale && scope.yieldsToSaved && i18n.locales.includes(locale))
    scope.language = languageOf(locale);
}

/** For mail to someone with no account. A visitor asks for their own mail, but a user sends it to others. */
export function strangersLocale({ i18n }: Config): string {
  return scopes.getStore()?.isUsers ? (i18n.locales[0] ?? "en") : currentLocale();
}

/** A choice that `isUnsaved` is saved by this browser's next login. */
export function rememberLanguage(cookies: Cookies, locale: string, isUnsaved = false): void {
  cookies.set(COOKIE, locale, YEAR_SECONDS);
  if (isUnsaved) cookies.set(UNSAVED_COOKIE, locale, 24 * 3600);
}

export function findUnsavedLanguage(
  cookies: Cookies | undefined,
  { i18n }: Config,
): string | undefined {
  return i18n.locales.find((it) => it === cookies?.get(UNSAVED_COOKIE));
}

/** A message whose key is known only at run time, from whichever catalogue has it. */
export function findMessage(key: string, values?: object): string | undefined {
  return library.english.find((words) => Object.hasOwn(words, key))?.[key]?.(values);
}
