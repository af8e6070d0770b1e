import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { type FormValues, showFormError } from "#app/lib/form-failure.ts";
import { m } from "#messages/components/en.ts";
import { Alert } from "./alert.tsx";
import { ButtonLink } from "./button.tsx";
import { Form, Submit, useOwnFailure } from "./form.tsx";

interface AreYouSureProps {
  /** The first button. In a list, use `Short` to say which row it is for. */
  label?: ReactNode;
  /** In place of `label`, where the question is a page of its own: it starts open, and Cancel leads here. */
  cancelTo?: string;
  /** For an act that is itself called cancelling. */
  cancelLabel?: string;
  intent: string;
  /** More hidden fields, such as the row's id. */
  hidden?: FormValues;
  /** Names the thing, and says what ends with it. It is inside the form, so it may have fields. */
  warning?: ReactNode;
  /** The second button. */
  children: ReactNode;
}

function Question({
  label,
  cancelTo,
  cancelLabel = m.cancel(),
  warning,
  children,
}: Omit<AreYouSureProps, "intent">): ReactNode {
  const { key } = useLocation();
  const failure = useOwnFailure();
  const error = showFormError(failure);
  const question = (
    <div className="grid gap-3 text-sm">
      {warning && <div className="grid gap-2">{warning}</div>}
      {error && <Alert tone={failure?.isWarning ? "warning" : "error"}>{error}</Alert>}
      <div className={cancelTo ? "flex flex-wrap gap-2" : "flex pe-26"}>
        <Submit variant="danger">{children}</Submit>
        {cancelTo && (
          <ButtonLink to={cancelTo} variant="secondary">
            {cancelLabel}
          </ButtonLink>
        )}
      </div>
    </div>
  );
  if (cancelTo) return question;
  return (
    // A new key closes it after each navigation.
    <details
      key={key}
      open={!!failure}
      className="group/sure relative rounded-lg border-danger/30 text-start open:border open:bg-danger/4 open:p-4"
    >
      {/* Once open it is the way back, so a second Enter cancels. */}
      <summary
        // The form must not take a double click here for two clicks on its own button.
        onClick={(event) => event.stopPropagation()}
        className="button list-none border-muted/30 bg-surface text-danger group-open/sure:absolute group-open/sure:end-4 group-open/sure:bottom-4 group-open/sure:text-ink hover:bg-subtle [&::-webkit-details-marker]:hidden"
      >
        <span className="group-open/sure:hidden">{label}</span>
        <span className="hidden group-open/sure:inline">{cancelLabel}</span>
      </summary>
      {question}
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
