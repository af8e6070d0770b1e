import type { ReactNode } from "react";
import { useLoaderData } from "react-router";
import { useArrival } from "#app/components/arrival.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import type { Slot } from "#app/lib/slots.tsx";

function EmailMe(): ReactNode {
  return (
    <ButtonLink to={`/auth/magic-link${useArrival()}`} variant="secondary">
      {useLoaderData<{ emailMeLink: string }>().emailMeLink}
    </ButtonLink>
  );
}

export default (FEATURES.magicLinks && { order: 30, Component: EmailMe }) satisfies Slot;
