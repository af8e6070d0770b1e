import { Building2 } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { Row } from "#app/components/list.tsx";
import { Short } from "#app/components/short.tsx";
import type { Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/sso/en.ts";

function SsoRow(): ReactNode {
  return (
    <Row icon={<Building2 />} title={m.settingsTitle()} details={m.linksDescription()}>
      <ButtonLink to="/settings/sso" variant="secondary">
        <Short full={m.manageLinks()}>{m.manage()}</Short>
      </ButtonLink>
    </Row>
  );
}

export default (FEATURES.sso && { order: 25, Component: SsoRow }) satisfies Slot;
