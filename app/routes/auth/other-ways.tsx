import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { ProviderButtons } from "../oauth/provider-buttons.tsx";
import { PasskeyLogin } from "../passkeys/passkey-login.tsx";

interface OtherWaysProps {
  providers: { id: string; name: string }[];
  /** A passkey needs an account to belong to. */
  hasAccount?: boolean;
}

/** What stands below the password form. It vanishes when it has nothing to offer. */
export function OtherWays({ providers, hasAccount }: OtherWaysProps): ReactNode {
  const { search } = useLocation();
  return (
    <div className="grid gap-2 border-t border-line pt-4 empty:hidden">
      {FEATURES.oauth && <ProviderButtons providers={providers} />}
      {FEATURES.passkeys && hasAccount && <PasskeyLogin />}
      {FEATURES.magicLinks && (
        <ButtonLink to={`/auth/magic-link${search}`} variant="secondary">
          Email me a link instead
        </ButtonLink>
      )}
    </div>
  );
}
