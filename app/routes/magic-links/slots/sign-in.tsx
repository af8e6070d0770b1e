import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { useSearchWithEmail } from "#app/components/carried-email.tsx";
import type { Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/magic-links/en.ts";

function EmailMe(): ReactNode {
  return (
    <ButtonLink to={`/auth/magic-link${useSearchWithEmail()}`} variant="secondary">
      {m.emailMeLinkInstead()}
    </ButtonLink>
  );
}

export default (FEATURES.magicLinks && { order: 30, Component: EmailMe }) satisfies Slot;
