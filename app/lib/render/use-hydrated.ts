import { useSyncExternalStore } from "react";

const subscribe = () => () => {};

/** False on the server and with JavaScript off. */
export function useHydrated(): boolean {
  return useSyncExternalStore(
    subscribe,
    () => true,
    () => false,
  );
}
