import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from "react";
import { useSubmit } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { Button } from "#app/components/button.tsx";
import { useHydrated } from "#app/lib/use-hydrated.ts";
import { m } from "#messages/passkeys/en.ts";
import { askForPasskey } from "./login-options.ts";

// Half of a challenge's life.
const RENEW_MS = 5 * 60_000;

/** A button, and the browser's own offer in the email field. Both post `passkey` to this page. */
export function PasskeyLogin({ form = "" }: { form?: string }): ReactNode {
  const submit = useSubmit();
  const [hasFailed, setHasFailed] = useState(false);
  const [round, setRound] = useState(0);
  const offer = useRef<AbortController>(null);

  async function logIn(request?: CredentialRequestOptions, onAsk?: () => void): Promise<void> {
    const passkey = await askForPasskey(request, onAsk);
    const fields = new FormData(document.forms.namedItem(form) ?? undefined);
    const rememberMe = (fields.getAll("rememberMe").at(-1) ?? "") as string;
    await submit({ intent: "passkey", passkey, rememberMe }, { method: "post" });
    // This page is still here only if the passkey was rejected.
    setRound((last) => last + 1);
  }

  const offerAutofill = useEffectEvent(async (signal: AbortSignal, onAsk: () => void) => {
    if (await PublicKeyCredential.isConditionalMediationAvailable())
      await logIn({ mediation: "conditional", signal }, onAsk);
  });
  useEffect(() => {
    const controller = (offer.current = new AbortController());
    const { signal } = controller;
    const since = Date.now();
    let askedAt = Infinity;
    // It fails whenever the user goes another way, which is no error. One that they cancelled is offered again.
    offerAutofill(signal, () => (askedAt = Date.now())).catch(() => {
      if (!signal.aborted && Date.now() - askedAt > 1000) setRound(round + 1);
    });
    // By the clock, since timers stop while a laptop sleeps.
    const timer = setInterval(
      () => !signal.aborted && Date.now() - since > RENEW_MS && setRound(round + 1),
      1000,
    );
    return () => {
      controller.abort();
      clearInterval(timer);
    };
  }, [round]);

  function ask(): void {
    // A browser runs one request at a time.
    offer.current?.abort();
    logIn().catch(() => {
      setHasFailed(true);
      setRound(round + 1);
    });
  }

  if (!useHydrated() || !("PublicKeyCredential" in window)) return null;
  return (
    <>
      <Button type="button" variant="secondary" onClick={ask}>
        {m.useAPasskey()}
      </Button>
      {hasFailed && <Alert tone="error">{m.noPasskeyUsed()}</Alert>}
    </>
  );
}
