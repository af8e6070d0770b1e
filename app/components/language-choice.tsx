import type { ReactNode } from "react";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/components/en.ts";
import { useThisPage } from "./arrival.tsx";
import { Form } from "./form.tsx";

/** Each language under its own name. With only one offered, there is nothing to choose. */
export function LanguageChoice(): ReactNode {
  const { locale, locales = [] } = useRoot();
  const redirect = useThisPage();
  if (locales.length < 2) return null;
  return (
    <Form action="/preferences" hidden={{ redirect }} className="flex">
      <fieldset aria-label={m.language()} translate="no" className="segments">
        {locales.map((it) => (
          <button
            key={it}
            name="locale"
            value={it}
            lang={it}
            aria-pressed={it === locale}
            className="first-letter:uppercase"
            suppressHydrationWarning
          >
            {new Intl.DisplayNames(it, { type: "language" }).of(it)}
          </button>
        ))}
      </fieldset>
    </Form>
  );
}
