import { useRouteError, useRouteLoaderData } from "react-router";
import type { Session } from "../context.server.ts";
import type { takeFlash } from "../notice.server.ts";
import type { readRootData } from "./data.server.ts";

type RootData = Partial<
  ReturnType<typeof readRootData> & ReturnType<typeof takeFlash> & { user: Session["user"] | null }
>;

/** The root loader's data. If a request failed before any loader ran, it is what the error brought. */
export function useRoot(): RootData {
  const error = useRouteError() as { data?: { root?: RootData } } | undefined;
  return useRouteLoaderData<RootData>("root") ?? error?.data?.root ?? {};
}

/** What `getUser` gives, for a component on any page. */
export function useOptionalUser(): Session["user"] | null {
  return useRoot().user ?? null;
}
