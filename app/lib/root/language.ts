import type { DataStrategyResult, MiddlewareFunction } from "react-router";
import { type Language, speaker } from "#messages/words.ts";

/** Makes the browser speak a page's language. English is in the code, and any other comes from the server. */
export function speak(language: Language): void {
  speaker.current = () => language;
}

/** Fetches the words when the language changes without a page load, as it can on logging in. */
export const followLanguage: MiddlewareFunction<Record<string, DataStrategyResult>> = async (
  _args,
  next,
) => {
  const { root } = await next();
  const { locale } = (root?.result ?? {}) as { locale?: string };
  if (locale && locale !== speaker.current().locale)
    speak(await (await fetch(`/languages/${locale}`)).json());
};
