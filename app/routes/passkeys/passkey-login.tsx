import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { useFormAction, useNavigation, useSubmit } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { Button } from "#app/components/button.tsx";
import { useHydrated } from "#app/lib/render/use-hydrated.ts";
import { m } from "#messages/passkeys/en.ts";
import { askForPasskey } from "./login-options.ts";

// Half of a challenge's life.
const RENEW_MS = 5 * 60_000;

/** A button, and the browser's own offer in the email field. Both post `passkey` to this page. */
export function PasskeyLogin({ form = "" }: { form?: string }): ReactNode {
  const submit = useSubmit();
  const action = useFormAction();
  const isIdle = useNavigation().state === "idle";
  const [hasFailed, setHasFailed] = useState(false);
  // A browser runs one request at a time, so each new attempt cancels the last.
  const [attempt, setAttempt] = useState({ isPressed: false });

  const send = useEffectEvent((passkeyToken: string) => {
    const fields = new FormData(document.forms.namedItem(form) ?? undefined);
    const rememberMe = (fields.getAll("rememberMe").at(-1) ?? "") as string;
    return submit({ intent: "passkey", passkeyToken, rememberMe }, { method: "post", action });
  });

  useEffect(() => {
    // Another login may be on its way. No answer may follow it, or reach the page that comes next.
    if (!isIdle) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    const { isPressed } = attempt;
    const offerAgain = () => setAttempt({ isPressed: false });
    const since = Date.now();
    let askedAt = Infinity;

    async function logIn(): Promise<void> {
      if (!isPressed && !(await PublicKeyCredential.isConditionalMediationAvailable())) return;
      const mediation = isPressed ? undefined : "conditional";
      const passkey = await askForPasskey({ mediation, signal }, () => (askedAt = Date.now()));
      if (signal.aborted) return;
      await send(passkey);
      // This page is still here only if the passkey was rejected.
      offerAgain();
    }
    // Autofill fails whenever the user goes another way, which is no error. One that they cancelled is offered again.
    logIn().catch(() => {
      if (signal.aborted) return;
      if (isPressed) setHasFailed(true);
      if (isPressed || Date.now() - askedAt > 1000) offerAgain();
    });
    // By the clock, since timers stop while a laptop sleeps.
    const timer = setInterval(
      () => !isPressed && Date.now() - since > RENEW_MS && offerAgain(),
      1000,
    );
    return () => {
      controller.abort();
      clearInterval(timer);
      if (isPressed) offerAgain();
    };
  }, [attempt, isIdle]);

  function press(): void {
    if (isIdle && !attempt.isPressed) setAttempt({ isPressed: true });
  }

  if (!useHydrated() || !("PublicKeyCredential" in window)) return null;
  return (
    <>
      <Button type="button" variant="secondary" onClick={press}>
        {m.useAPasskey()}
      </Button>
      {hasFailed && <Alert tone="error">{m.noPasskeyUsed()}</Alert>}
    </>
  );
}
