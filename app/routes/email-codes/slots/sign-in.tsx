import type { ReactNode } from "react";
import { useLoaderData } from "react-router";
import { useArrival } from "#app/components/arrival.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import type { Slot } from "#app/lib/slots.tsx";

function EmailMe(): ReactNode {
  const search = useArrival();
  const label = useLoaderData<{ emailMeCode?: string } | undefined>()?.emailMeCode;
  return (
    label && (
      <ButtonLink to={`/auth/email-code${search}`} variant="secondary">
        {label}
      </ButtonLink>
    )
  );
}

export default (FEATURES.emailCodes && { order: 31, Component: EmailMe }) satisfies Slot;
