import { lazy, type ReactNode, useEffect, useRef } from "react";
import {
  type FormFailure,
  listUnshownErrors,
  unshownFormError,
  useFormFailure,
} from "#app/lib/form-failure.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { Alert } from "./alert.tsx";
import { MailboxLink } from "./mailbox-link.tsx";
import { Stack } from "./stack.tsx";
import { Title } from "./title.tsx";

// The login page has no use for it.
const ConfirmIdentity = lazy(async () => ({
  default: (await import("./confirm-identity.tsx")).ConfirmIdentity,
}));

interface PageProps {
  title: string;
  description?: ReactNode;
  /** An avatar, before the title. */
  picture?: ReactNode;
  /** Centres a single form. */
  isNarrow?: boolean;
  children?: ReactNode;
}

/** What no field has shown. It renders after the fields to know that, and CSS puts it above them. */
function FormError({ failure }: { failure: FormFailure }): ReactNode {
  const alert = useRef<HTMLDivElement>(null);
  // The button that was rejected may be far down the page.
  useEffect(() => {
    alert.current?.scrollIntoView({ block: "center" });
  }, [failure]);
  const hasFieldErrors = Object.keys(failure.fieldErrors).length > 0;
  const unshown = listUnshownErrors(failure).map(
    ([name, errors]) => `${name}: ${errors.join(" ")}`,
  );
  const message = hasFieldErrors ? unshown.join(" ") : unshownFormError(failure);
  if (!message) return null;
  return (
    <div ref={alert} className="-order-1">
      <Alert tone={failure.isWarning ? "warning" : "error"}>{message}</Alert>
    </div>
  );
}

/** The frame of every page: its title, and what came of the last action. */
export function Page({ title, description, picture, isNarrow, children }: PageProps): ReactNode {
  const { appName, notice, isNoticeOfMail, isWarning } = useRoot();
  const failure = useFormFailure();
  return (
    <div
      data-wide={isNarrow ? undefined : ""}
      className={`grid grid-cols-1 gap-5 ${isNarrow ? "mx-auto max-w-[26rem] sm:pt-4" : ""}`}
    >
      <Title>{appName ? `${title} · ${appName}` : title}</Title>
      <div className={`-order-2 flex items-center gap-4 ${isNarrow ? "text-center" : ""}`}>
        {picture}
        <div className="grid grow gap-1">
          <h1 className="text-2xl font-semibold tracking-tight">{title}</h1>
          {description && <p className="text-sm text-muted">{description}</p>}
        </div>
      </div>
      {import.meta.env.DEV && failure?.stack && <Stack stack={failure.stack} />}
      {!failure && notice && (
        <Alert tone={isWarning ? "warning" : "success"}>
          {notice} {isNoticeOfMail && <MailboxLink />}
        </Alert>
      )}
      {failure?.needsReauth ? <ConfirmIdentity failure={failure} /> : children}
      {failure && !failure.needsReauth && <FormError failure={failure} />}
    </div>
  );
}
