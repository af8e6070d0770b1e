import type { ReactNode } from "react";
import { ActionButton } from "./form.tsx";

/** A destructive button behind a second click, with JavaScript or without. */
export function AreYouSure({
  label,
  intent,
  children,
}: {
  label: string;
  intent: string;
  children: ReactNode;
}): ReactNode {
  return (
    <details className="text-sm">
      <summary className="mb-2 w-fit cursor-pointer font-semibold text-danger">{label}</summary>
      <ActionButton variant="danger" hidden={{ intent }}>
        {children}
      </ActionButton>
    </details>
  );
}
