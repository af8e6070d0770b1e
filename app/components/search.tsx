import type { ReactNode } from "react";
import { Form } from "react-router";
import { m } from "#messages/components/en.ts";
import { Button } from "./button.tsx";

/** Reloads the page with what was typed as `?q=`. */
export function Search({ label, value }: { label: string; value: string }): ReactNode {
  return (
    <Form className="flex max-w-md gap-2">
      <input
        key={value}
        type="search"
        name="q"
        maxLength={200}
        aria-label={label}
        placeholder={label}
        defaultValue={value}
        className="control"
      />
      <Button type="submit" variant="secondary">
        {m.search()}
      </Button>
    </Form>
  );
}
