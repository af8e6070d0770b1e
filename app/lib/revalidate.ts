/** A route's `shouldRevalidate` that runs its loader on every navigation, and after a refusal too. */
export function alwaysRevalidate(): boolean {
  return true;
}
