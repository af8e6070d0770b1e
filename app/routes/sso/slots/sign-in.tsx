import type { ReactNode } from "react";
import { useArrival } from "#app/components/arrival.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import type { Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/sso-button/en.ts";

function ContinueWithSso(): ReactNode {
  return (
    <ButtonLink to={`/auth/sso${useArrival()}`} variant="secondary">
      {m.continueWithSso()}
    </ButtonLink>
  );
}

export default (FEATURES.sso && { order: 25, Component: ContinueWithSso }) satisfies Slot;
