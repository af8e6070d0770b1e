import { library } from "#server/platform/i18n/language.ts";
import type { Language } from "./words.ts";

// Gives the Worker every catalogue. The build leaves out the languages that are not offered.
const files = import.meta.glob<{ default: Language["catalogues"][string]; m: object }>("./*/*.ts", {
  eager: true,
});

for (const [file, exported] of Object.entries(files)) {
  const [, catalogue = "", locale = ""] = file.replace(/\.ts$/, "").split("/");
  if (locale === "en") library.english.push(exported.m as Record<string, () => string>);
  else (library.translations[locale] ??= {})[catalogue] = exported.default;
}
