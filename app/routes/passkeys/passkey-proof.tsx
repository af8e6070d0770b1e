import { type ReactNode, useEffect, useRef, useState } from "react";
import { Alert } from "#app/components/alert.tsx";
import { Button } from "#app/components/button.tsx";
import { useOwnFailure } from "#app/components/form.tsx";
import { showFieldError } from "#app/lib/form-failure.ts";
import { useHydrated } from "#app/lib/render/use-hydrated.ts";
import { m } from "#messages/passkeys/en.ts";
import { askForPasskey } from "./login-options.ts";

/** Sends the surrounding form with a passkey's answer. */
export function PasskeyProof({ field = "reauthPasskey" }: { field?: string }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const [hasFailed, setHasFailed] = useState(false);
  const failure = useOwnFailure();
  const refusal = showFieldError(failure, field);
  // From a press until its form is rejected. A second answer would cut off the first one's response.
  const isBusy = useRef(false);
  useEffect(() => {
    isBusy.current = false;
  }, [failure]);

  async function prove(): Promise<void> {
    const response = await askForPasskey();
    if (!input.current) return;
    input.current.value = response;
    input.current.form?.requestSubmit();
    // It works once, so a later try with a code must not send it again.
    input.current.value = "";
  }

  function press(): void {
    if (isBusy.current) return;
    isBusy.current = true;
    prove().catch(() => {
      isBusy.current = false;
      setHasFailed(true);
    });
  }

  if (!useHydrated()) return null;
  return (
    <>
      <input ref={input} type="hidden" name={field} />
      <Button type="button" variant="secondary" onClick={press}>
        {m.proofButton()}
      </Button>
      {(hasFailed || refusal) && <Alert tone="error">{refusal ?? m.noPasskeyUsedTryAgain()}</Alert>}
    </>
  );
}
