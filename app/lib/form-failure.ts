import { useActionData, useLocation, useRouteLoaderData } from "react-router";

/** A name that was sent more than once has a list. */
export type FormValues = Record<string, string | string[]>;

/** A way for this user to log in again, on another page. */
export interface LoginChoice {
  label: string;
  path: string;
  isPost?: boolean;
}

export interface FormFailure {
  message: string;
  /** The error's stable name, if the app answered. */
  reason?: string;
  fieldErrors: Record<string, string[]>;
  /** What was submitted, passwords aside. */
  values: FormValues;
  /** Whether the same form would succeed if the user re-authenticated (sudo mode). */
  needsReauth: boolean;
  /** It came from a private page, whose loaders then run again. */
  isPrivate?: boolean;
  /** It never got an answer from the app. */
  isOffline?: boolean;
  /** The kinds of proof that would do, and that the user has. */
  proofs?: string[];
  /** Their other ways to start sudo mode. */
  logins?: LoginChoice[];
  /** Its text would not come back from such a login. */
  isTooLongToKeep?: boolean;
  /** Nothing is wrong with the form. It has only not been done. */
  isWarning?: boolean;
  /** Under `npm start`, where a bug was thrown. */
  stack?: string;
}

/** The fields that have shown their error, since the navigation `key`. */
const shown = new WeakMap<FormFailure, { key: string; names: Set<string> }>();

/** Why this page's last submission was rejected, if it was. */
export function useFormFailure(): FormFailure | undefined {
  const answer = useActionData<{ failure?: FormFailure }>();
  const draft = useRouteLoaderData<{ draft?: FormFailure }>("root")?.draft;
  const failure = answer ? answer.failure : draft;
  // The failure arrives before the fresh data, which may take away a field that has shown it.
  const { key } = useLocation();
  if (failure && shown.get(failure)?.key !== key) shown.set(failure, { key, names: new Set() });
  return failure;
}

function isKeepable(name: string, value: string): boolean {
  if (/^reauth|^_(user|form|cancel|once)$|^assertion$|^turnstileToken$/i.test(name)) return false;
  // A checkbox such as `needsPassword` must not come back unticked.
  return !/password/i.test(name) || /^(on|true|false)$/.test(value);
}

/** The values that a rejected form may show again: never a password. */
export function keepableValues(fields: Iterable<[string, unknown]>): FormValues {
  const lists = new Map<string, string[]>();
  for (const [name, value] of fields) {
    if (typeof value !== "string" || !isKeepable(name, value)) continue;
    if (!lists.get(name)?.push(value)) lists.set(name, [value]);
  }
  return Object.fromEntries(
    [...lists].map(([name, list]) => [name, list.length > 1 ? list : list.join()]),
  );
}

/** Neither a cookie nor an error page gets the value of such a field. */
export const SECRET_FIELD = /^(.*[a-z]Code|code|otp|pin)$|[sS]ecret|[tT]oken/;

/** Every value that a rejected form had for `name`. */
export function sentValues(failure: FormFailure | undefined, name: string): string[] | undefined {
  return failure && [failure.values[name] ?? []].flat();
}

/** The error of the field `name`, for the component that shows it. `Page` shows the others. */
export function showFieldError(failure: FormFailure | undefined, name: string): string | undefined {
  if (failure) shown.get(failure)?.names.add(name);
  return failure?.fieldErrors[name]?.join(" ");
}

/** The error that is no field's, for a form that shows it itself. `Page` then does not. */
export function showFormError(failure: FormFailure | undefined): string | undefined {
  if (!failure || Object.keys(failure.fieldErrors).length > 0) return undefined;
  showFieldError(failure, "");
  return failure.message;
}

/** Call it after the page's forms have rendered. */
export function unshownFormError(failure: FormFailure): string | undefined {
  return shown.get(failure)?.names.has("") ? undefined : failure.message;
}

/** Call it after the page's fields have rendered. */
export function listUnshownErrors(failure: FormFailure): [string, string[]][] {
  return Object.entries(failure.fieldErrors).filter(
    ([name]) => !shown.get(failure)?.names.has(name),
  );
}
