import type { ComponentProps, ReactNode } from "react";
import { Link, type LinkProps } from "react-router";

const VARIANTS = {
  primary: "border-transparent bg-primary text-on-accent hover:opacity-90",
  secondary: "border-muted/30 bg-surface hover:bg-subtle",
  danger: "border-danger/40 bg-surface text-danger hover:bg-danger/8",
};

export interface ButtonLook {
  variant?: keyof typeof VARIANTS;
}

function classesFor(variant: ButtonLook["variant"] = "primary"): string {
  return `button ${VARIANTS[variant]}`;
}

export function Button({
  variant,
  isPending = false,
  children,
  ...props
}: ComponentProps<"button"> & ButtonLook & { isPending?: boolean }): ReactNode {
  return (
    <button aria-busy={isPending} className={classesFor(variant)} {...props}>
      {isPending && (
        <span className="size-4 rounded-full border-2 border-t-transparent motion-safe:animate-spin" />
      )}
      {/* An element, since a translated page has replaced its text nodes. */}
      <span className="contents">{children}</span>
    </button>
  );
}

export function ButtonLink({ variant, ...props }: LinkProps & ButtonLook): ReactNode {
  return <Link className={classesFor(variant)} {...props} />;
}
