import type { ReactNode } from "react";

const TONES = {
  error: "border-danger/30 bg-danger/8 text-danger",
  success: "border-success/30 bg-success/8 text-success",
  warning: "border-warning/30 bg-warning/8 text-warning",
};

export function Alert({
  tone,
  children,
}: {
  tone: keyof typeof TONES;
  children: ReactNode;
}): ReactNode {
  return (
    <div
      role={tone === "error" ? "alert" : "status"}
      className={`rounded-lg border px-4 py-3 text-sm ${TONES[tone]}`}
    >
      {children}
    </div>
  );
}
