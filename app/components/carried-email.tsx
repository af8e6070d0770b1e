import { type ReactNode, useEffect } from "react";
import { useLocation, useSearchParams } from "react-router";
import { sentValues, useFormFailure } from "#app/lib/form-failure.ts";
import { EmailField, type FieldProps } from "./field.tsx";

/** Only ever set in the browser. */
let typed = "";

function remember(input: HTMLInputElement | null): void {
  typed = input?.value || typed;
}

/** For a page that knows the email, and leads to one with a `CarriedEmailField`. */
export function useCarryEmail(email: string | undefined): void {
  useEffect(() => {
    typed = email ?? typed;
  }, [email]);
}

/** The email field of the pages that lead to a login. What was typed on one is there on the next. */
export function CarriedEmailField(props: Partial<FieldProps>): ReactNode {
  const [params] = useSearchParams();
  return (
    <EmailField
      ref={remember}
      defaultValue={typed || (params.get("email") ?? undefined)}
      onInput={(event) => remember(event.currentTarget)}
      {...props}
    />
  );
}

/** The query for a link to another of those pages. Without JavaScript, it carries the email that was sent. */
export function useSearchWithEmail(): string {
  const { search } = useLocation();
  const email = sentValues(useFormFailure(), "email")?.at(-1);
  if (!email) return search;
  return `?${new URLSearchParams({ ...Object.fromEntries(new URLSearchParams(search)), email })}`;
}
