import type { PublicKeyCredentialRequestOptionsJSON } from "@simplewebauthn/browser";

/** Asks the browser for a passkey's answer to a new challenge, as JSON. */
export async function askForPasskey(
  request: Pick<CredentialRequestOptions, "mediation" | "signal"> = {},
  onAsk?: () => void,
): Promise<string> {
  // A plain fetch, so that the login page does not load the tRPC client.
  const response = await fetch("/api/trpc/passkey.loginOptions", { signal: request.signal });
  const optionsJSON = (
    await response.json<{ result: { data: PublicKeyCredentialRequestOptionsJSON } }>()
  ).result.data;
  onAsk?.();
  if (!("parseRequestOptionsFromJSON" in (PublicKeyCredential as object))) {
    // Only a browser from before 2025 needs the library.
    const { startAuthentication } = await import("./older-browsers.ts");
    return JSON.stringify(
      await startAuthentication({ optionsJSON, useBrowserAutofill: !!request.mediation }),
    );
  }
  const publicKey = PublicKeyCredential.parseRequestOptionsFromJSON(optionsJSON as never);
  return JSON.stringify(await navigator.credentials.get({ ...request, publicKey }));
}
