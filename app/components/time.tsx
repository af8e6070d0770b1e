import type { ReactNode } from "react";
import { useHydrated } from "#app/lib/use-hydrated.ts";

/** In the reader's own zone and language, once the browser can say what they are. */
export function Time({ iso }: { iso: string }): ReactNode {
  const text = useHydrated()
    ? new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })
    : `${iso.slice(0, 16).replace("T", " ")} UTC`;
  return <time dateTime={iso}>{text}</time>;
}
