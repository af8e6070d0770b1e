import { type ReactNode, useEffect, useRef, useState } from "react";
import { useActionData, useLocation } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { useNonce } from "#app/lib/nonce.ts";
import { useHydrated } from "#app/lib/render/use-hydrated.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/turnstile/en.ts";
import { HOLD_EARLY_SUBMIT, useWaitForToken } from "./wait-for-token.ts";

export interface Site {
  siteKey: string;
  url: string;
}

interface Turnstile {
  render(element: HTMLElement | null, options: object): string;
  remove(id: string): void;
}

let loading: Promise<Turnstile> | undefined;

function load(url: string): Promise<Turnstile> {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = `${url}/turnstile/v0/api.js?render=explicit`;
    script.onload = () => resolve((window as unknown as { turnstile: Turnstile }).turnstile);
    script.onerror = () => {
      loading = undefined;
      reject(new Error("Turnstile did not load."));
    };
    document.head.appendChild(script);
  });
  return loading;
}

export default function Widget({ siteKey, url, action }: Site & { action: string }): ReactNode {
  const ref = useRef<HTMLDivElement>(null);
  const [hasFailed, setHasFailed] = useState(false);
  const { theme = "auto", locale } = useRoot();
  // A token works once, so each answer to the form needs a new widget.
  const answer: unknown = useActionData();
  const { key } = useLocation();
  const nonce = useNonce();
  const isHydrated = useHydrated();
  useWaitForToken(ref);
  useEffect(() => {
    // The usual size is wider than the form on a small phone.
    const size = (ref.current?.offsetWidth ?? 0) < 300 ? "compact" : "flexible";
    const options = {
      sitekey: siteKey,
      action,
      theme,
      size,
      language: locale,
      "response-field-name": "turnstileToken",
    };
    const drawn = load(url).then((turnstile) => {
      setHasFailed(false);
      const id = turnstile.render(ref.current, options);
      return () => turnstile.remove(id);
    });
    drawn.catch(() => setHasFailed(true));
    return () =>
      void drawn.then(
        (remove) => remove(),
        () => {},
      );
  }, [siteKey, url, action, theme, locale, answer, key]);
  return (
    <div data-turnstile-failed={hasFailed || undefined}>
      <div ref={ref} />
      {!isHydrated && (
        <script
          nonce={nonce}
          suppressHydrationWarning
          dangerouslySetInnerHTML={{ __html: HOLD_EARLY_SUBMIT }}
        />
      )}
      {hasFailed && <Alert tone="error">{m.unreachable()}</Alert>}
      <noscript>
        <Alert tone="warning">{m.needsJavaScript()}</Alert>
      </noscript>
    </div>
  );
}
