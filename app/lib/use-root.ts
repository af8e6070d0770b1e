import { useRouteLoaderData } from "react-router";
import type { loader } from "../root.tsx";

/** The root loader's data. It is empty when a request failed before any loader ran. */
export function useRoot(): Partial<ReturnType<typeof loader>> {
  return useRouteLoaderData<typeof loader>("root") ?? {};
}
