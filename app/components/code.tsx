import type { ReactNode } from "react";

/** A value to copy. One click selects all of it. */
export function Code({ children }: { children: string }): ReactNode {
  return (
    <code
      translate="no"
      dir="ltr"
      className="rounded-lg bg-subtle p-3 text-xs break-all select-all"
    >
      {children}
    </code>
  );
}
