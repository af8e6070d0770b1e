import type { ReactNode } from "react";

/** For a confirmation: what else ends, if anything does. */
export function Ends({ heading, items = [] }: { heading: string; items?: string[] }): ReactNode {
  if (items.length === 0) return null;
  return (
    <>
      <p>{heading}</p>
      <ul className="list-disc ps-5">
        {items.map((it) => (
          <li key={it}>{it}</li>
        ))}
      </ul>
    </>
  );
}
