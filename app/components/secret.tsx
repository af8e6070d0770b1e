import { Check, Copy, Download } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useSearchParams } from "react-router";
import { returnPath } from "#app/lib/redirects.ts";
import { useHydrated } from "#app/lib/render/use-hydrated.ts";
import { m } from "#messages/components/en.ts";
import { Button, ButtonLink } from "./button.tsx";

/** Buttons for keeping something that is shown once, and for putting it away. */
export function SecretActions({ text, fileName }: { text: string; fileName?: string }): ReactNode {
  const [copied, setCopied] = useState<string>();
  const isCopied = copied === text;
  const [params] = useSearchParams();
  const canCopy = useHydrated() && !!navigator.clipboard;
  const copy = () =>
    void navigator.clipboard.writeText(text).then(
      () => setCopied(text),
      () => {},
    );
  return (
    <div className="flex flex-wrap gap-2">
      {/* It has its place from the start. Arriving late, it would push Download from under the pointer. */}
      <div className="flex noscript:hidden">
        <Button type="button" variant="secondary" onClick={copy} disabled={!canCopy}>
          {isCopied ? <Check /> : <Copy />}
          <span aria-live="polite">{isCopied ? m.copied() : m.copy()}</span>
        </Button>
      </div>
      {fileName && (
        <ButtonLink
          reloadDocument
          variant="secondary"
          download={fileName}
          to={`data:text/plain;charset=utf-8,${encodeURIComponent(text)}`}
        >
          <Download />
          {m.download()}
        </ButtonLink>
      )}
      <ButtonLink to={params.has("redirect") ? returnPath(params) : "."} replace>
        {m.done()}
      </ButtonLink>
    </div>
  );
}
