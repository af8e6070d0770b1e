import type { ComponentProps, ReactNode } from "react";
import { Link, type LinkProps } from "react-router";

const VARIANTS = {
  primary: "border-transparent bg-accent text-on-accent hover:opacity-90",
  secondary: "border-muted/40 bg-surface hover:bg-page",
  danger: "border-danger/40 bg-surface text-danger hover:bg-danger/8",
};

export interface ButtonLook {
  variant?: keyof typeof VARIANTS;
}

function classesFor(variant: ButtonLook["variant"] = "primary"): string {
  return `inline-flex min-h-10 shrink-0 cursor-pointer items-center justify-center gap-2 rounded-lg border px-4 text-sm font-semibold aria-busy:cursor-wait aria-busy:opacity-70 ${VARIANTS[variant]}`;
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
      {children}
    </button>
  );
}

export function ButtonLink({ variant, ...props }: LinkProps & ButtonLook): ReactNode {
  return <Link className={classesFor(variant)} {...props} />;
}
