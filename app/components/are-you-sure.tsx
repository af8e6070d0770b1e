import type { ReactNode } from "react";
import { ActionButton } from "./form.tsx";

/** A destructive button behind a second click, with JavaScript or without. */
export function AreYouSure({
  label,
  intent,
  warning,
  children,
}: {
  label: string;
  intent: string;
  /** What the second click will do. */
  warning?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <details className="group text-sm">
      <summary className="flex min-h-9 w-fit cursor-pointer list-none items-center rounded-lg border border-muted/30 px-3.5 font-medium text-danger shadow-xs group-open:mb-3 hover:bg-subtle">
        {label}
      </summary>
      {warning && <p className="mb-3">{warning}</p>}
      <ActionButton variant="danger" hidden={{ intent }}>
        {children}
      </ActionButton>
    </details>
  );
}
