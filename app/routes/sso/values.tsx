import type { ReactNode } from "react";
import { Code } from "#app/components/code.tsx";

/** Labelled values, each of which one click selects. */
export function Values({ values }: { values: Record<string, string> }): ReactNode {
  return (
    <dl className="grid grid-cols-1 gap-3 text-sm">
      {Object.entries(values).map(([label, value]) => (
        <div key={label} className="grid grid-cols-1 gap-1">
          <dt className="text-muted">{label}</dt>
          <dd className="grid">
            <Code>{value}</Code>
          </dd>
        </div>
      ))}
    </dl>
  );
}
