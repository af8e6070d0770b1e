import { useRouteError, useRouteLoaderData } from "react-router";
import type { loader } from "../../root.tsx";
import type { Session } from "../context.server.ts";

type RootData = Partial<Awaited<ReturnType<typeof loader>>>;

/** The root loader's data. If a request failed before any loader ran, it is what the error brought. */
export function useRoot(): RootData {
  const error = useRouteError() as { data?: { root?: RootData } } | undefined;
  return useRouteLoaderData<typeof loader>("root") ?? error?.data?.root ?? {};
}

/** What `getUser` gives, for a component on any page. */
export function useOptionalUser(): Session["user"] | null {
  return useRoot().user ?? null;
}
