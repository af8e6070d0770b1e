import type { ReactNode } from "react";
import { m } from "#messages/components/en.ts";

/** What an act ends for this user, as the server listed it. With nothing to list, it draws nothing. */
export function Losses({ labels, intro }: { labels: string[]; intro?: string }): ReactNode {
  if (labels.length === 0) return null;
  return (
    <div className="text-sm">
      <p className="font-medium">{intro ?? m.thisEndsForGood()}</p>
      <ul className="mt-1 list-disc ps-5">
        {labels.map((label, at) => (
          <li key={at}>{label}</li>
        ))}
      </ul>
    </div>
  );
}
