import type { ReactNode } from "react";

interface CardProps {
  title?: string;
  description?: ReactNode;
  children?: ReactNode;
}

export function Card({ title, description, children }: CardProps): ReactNode {
  return (
    <section className="grid gap-4 rounded-xl border border-line bg-surface p-5 shadow-xs sm:p-6">
      {title && (
        <div className="grid gap-1">
          <h2 className="font-semibold">{title}</h2>
          {description && <p className="text-sm text-muted">{description}</p>}
        </div>
      )}
      {children}
    </section>
  );
}
