import type { ReactNode } from "react";
import { Outlet } from "react-router";
import { Shell } from "#app/components/shell.tsx";

export default function PublicLayout(): ReactNode {
  return (
    <Shell>
      <Outlet />
    </Shell>
  );
}
