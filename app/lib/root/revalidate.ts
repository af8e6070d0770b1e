import type { ShouldRevalidateFunctionArgs } from "react-router";
import type { FormFailure } from "../form-failure.ts";

/** A route's `shouldRevalidate` that runs its loader on every navigation, and after a failed action. */
export function alwaysRevalidate(args?: ShouldRevalidateFunctionArgs): boolean {
  // With the connection down, a loader would only replace the form with an error page.
  return !(args?.actionResult as { failure?: FormFailure } | undefined)?.failure?.isOffline;
}
