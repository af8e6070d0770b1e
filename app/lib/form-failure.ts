import { useActionData } from "react-router";

export interface FormFailure {
  message: string;
  fieldErrors: Record<string, string[]>;
  /** What was submitted, passwords aside. */
  values: Record<string, string>;
  /** Whether the same form would go through along with the user's password. */
  needsReauth: boolean;
}

/** Why this page's last submission was refused, if it was. */
export function useFormFailure(): FormFailure | undefined {
  return useActionData<{ failure?: FormFailure }>()?.failure;
}
