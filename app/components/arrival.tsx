// Carries a visitor's destination, email and invite code from one page that leads in to the next.
import { type ReactNode, useSyncExternalStore } from "react";
import { useLocation, useSearchParams } from "react-router";
import { withArrival } from "#app/lib/redirects.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { EmailField, type FieldProps } from "./field.tsx";

function onInput(listener: () => void): () => void {
  addEventListener("input", listener);
  return () => removeEventListener("input", listener);
}

/** What the page's field `name` has now. Without JavaScript, what a rejected form had. */
function useTyped(name: "email" | "inviteCode"): string | undefined {
  // Not the form's failure, which the footer cannot see from its layout.
  const sent = useRoot().sent?.[name];
  const read = () => document.querySelector<HTMLInputElement>(`[name=${name}]`)?.value;
  return useSyncExternalStore(onInput, read, () => sent)?.trim() || undefined;
}

/** The query for a link or a button that leads to another of those pages. */
export function useArrival(): string {
  const typed = { email: useTyped("email"), invite: useTyped("inviteCode") };
  return withArrival("", useLocation().search, typed);
}

/** This page, for a form that leaves it and comes back. */
export function useThisPage(): string {
  const { pathname, search } = useLocation();
  const arrival = useArrival();
  // A provider's answer has no arrival, and needs its own query.
  return pathname + ((pathname.startsWith("/auth/") && arrival) || search);
}

/** For Back, which leads to a URL from before it was typed. Only ever set in the browser. */
let lastTyped: string | undefined;

/** It starts with the email that was carried here, or else with the logged-in user's. */
export function CarriedEmailField(props: Partial<FieldProps>): ReactNode {
  const [params] = useSearchParams();
  const { user } = useRoot();
  const own = params.get("again") === "other" ? undefined : user?.email;
  return (
    <EmailField
      defaultValue={params.get("email") ?? own ?? lastTyped}
      onInput={(event) => (lastTyped = event.currentTarget.value)}
      {...props}
    />
  );
}
