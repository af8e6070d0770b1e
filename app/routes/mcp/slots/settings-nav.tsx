import { Blocks } from "lucide-react";
import type { ReactNode } from "react";
import { Tab } from "#app/components/tabs.tsx";
import type { Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/mcp/en.ts";

function AppsTab(): ReactNode {
  return (
    <Tab to="connected-apps" icon={Blocks}>
      {m.tab()}
    </Tab>
  );
}

export default (FEATURES.mcp && { order: 20, Component: AppsTab }) satisfies Slot;
