import type { MouseEvent, ReactNode } from "react";
import { useRevalidator } from "react-router";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/components/en.ts";
import { useThisPage } from "./arrival.tsx";
import { Form } from "./form.tsx";

export function ThemeChoice(): ReactNode {
  const { theme = "system" } = useRoot();
  const redirect = useThisPage();
  const { revalidate } = useRevalidator();
  // In place, so that what is typed on the page stays.
  function choose(event: MouseEvent<HTMLButtonElement>): void {
    event.preventDefault();
    const body = new URLSearchParams({ theme: event.currentTarget.value });
    fetch("/preferences", { method: "POST", body, redirect: "manual" }).then(revalidate, () => {});
  }
  return (
    <Form action="/preferences" hidden={{ redirect }} className="flex">
      <fieldset aria-label={m.theme()} className="segments grow">
        {Object.entries({ system: m.system(), light: m.light(), dark: m.dark() }).map(
          ([value, label]) => (
            <button
              key={value}
              name="theme"
              value={value}
              aria-pressed={value === theme}
              onClick={choose}
            >
              {label}
            </button>
          ),
        )}
      </fieldset>
    </Form>
  );
}
