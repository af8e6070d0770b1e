import { useActionData, useRouteLoaderData } from "react-router";

export interface FormFailure {
  message: string;
  fieldErrors: Record<string, string[]>;
  /** What was submitted, passwords aside. */
  values: Record<string, string>;
  /** Whether the same form would succeed if the user re-authenticated (sudo mode). */
  needsReauth: boolean;
  /** It never got an answer from the app. */
  isOffline?: boolean;
  /** The kinds of proof that would do, and that the user has. */
  proofs?: string[];
  /** Under `npm start`, where a bug was thrown. */
  stack?: string;
}

/** Why this page's last submission was rejected, if it was. */
export function useFormFailure(): FormFailure | undefined {
  const answer = useActionData<{ failure?: FormFailure }>();
  const draft = useRouteLoaderData<{ draft?: FormFailure }>("root")?.draft;
  return answer ? answer.failure : draft;
}

/** The values that a rejected form may show again: never a password. */
export function keepableValues(fields: Iterable<[string, unknown]>): Record<string, string> {
  return Object.fromEntries(
    [...fields].filter(
      (field): field is [string, string] =>
        typeof field[1] === "string" &&
        !/password|^reauth|^_user$|^assertion$|^turnstileToken$/i.test(field[0]),
    ),
  );
}

const shown = new WeakMap<FormFailure, Set<string>>();

/** The error of the field `name`, for the component that shows it. `Page` shows the others. */
export function showFieldError(failure: FormFailure | undefined, name: string): string | undefined {
  if (failure) shown.set(failure, new Set(shown.get(failure)).add(name));
  return failure?.fieldErrors[name]?.join(" ");
}

/** Call it after the page's fields have rendered. */
export function listUnshownErrors(failure: FormFailure): [string, string[]][] {
  return Object.entries(failure.fieldErrors).filter(([name]) => !shown.get(failure)?.has(name));
}
