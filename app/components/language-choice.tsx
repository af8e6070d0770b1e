import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/components/en.ts";
import { useArrival } from "./arrival.tsx";
import { Form } from "./form.tsx";

/** Each language under its own name. With only one offered, there is nothing to choose. */
export function LanguageChoice(): ReactNode {
  const { locale, locales = [] } = useRoot();
  const { pathname, search } = useLocation();
  const arrival = useArrival();
  if (locales.length < 2) return null;
  // A provider's answer has no arrival, and needs its own query.
  const query = (pathname.startsWith("/auth/") && arrival) || search;
  return (
    <Form action="/preferences" hidden={{ redirect: pathname + query }} className="flex">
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
