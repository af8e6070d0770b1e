import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { type FormValues, showFormError } from "#app/lib/form-failure.ts";
import { m } from "#messages/components/en.ts";
import { Alert } from "./alert.tsx";
import { Form, Submit, useOwnFailure } from "./form.tsx";

interface AreYouSureProps {
  /** The first button. In a list, use `Short` to say which row it is for. */
  label: ReactNode;
  intent: string;
  /** More hidden fields, such as the row's id. */
  hidden?: FormValues;
  /** Names the thing, and says what ends with it. It is inside the form, so it may have fields. */
  warning?: ReactNode;
  /** The second button. */
  children: ReactNode;
}

function Question({ label, warning, children }: Omit<AreYouSureProps, "intent">): ReactNode {
  const failure = useOwnFailure();
  const error = showFormError(failure);
  return (
    // A new key closes it after each navigation.
    <details
      key={useLocation().key}
      open={!!failure}
      className="group/sure relative rounded-lg border-danger/30 text-start text-sm open:border open:bg-danger/4 open:p-4"
    >
      {/* Once open it is the way back, so a second Enter cancels. */}
      <summary
        // The form must not take a double click here for two clicks on its own button.
        onClick={(event) => event.stopPropagation()}
        className="button list-none border-muted/30 bg-surface text-danger group-open/sure:absolute group-open/sure:end-4 group-open/sure:bottom-4 group-open/sure:text-ink hover:bg-subtle [&::-webkit-details-marker]:hidden"
      >
        <span className="group-open/sure:hidden">{label}</span>
        <span className="hidden group-open/sure:inline">{m.cancel()}</span>
      </summary>
      <div className="grid gap-3">
        {warning && <div className="grid gap-2">{warning}</div>}
        {error && <Alert tone="error">{error}</Alert>}
        <div className="flex pe-24">
          <Submit variant="danger">{children}</Submit>
        </div>
      </div>
    </details>
  );
}

/** A destructive button behind a second click, with JavaScript or without. In a `Row`, it opens below. */
export function AreYouSure({ intent, hidden, ...question }: AreYouSureProps): ReactNode {
  return (
    <Form hidden={{ ...hidden, intent }} className="has-[[open]]:w-full">
      <Question {...question} />
    </Form>
  );
}
