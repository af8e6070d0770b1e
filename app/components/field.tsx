import { type ComponentProps, type ReactNode, useId } from "react";
import { useOwnFailure } from "./form.tsx";

export interface FieldProps extends ComponentProps<"input"> {
  name: string;
  label: string;
  hint?: ReactNode;
  /** Sits at the end of the label's line. */
  aside?: ReactNode;
}

export function Field({ label, hint, aside, defaultValue, ...input }: FieldProps): ReactNode {
  const id = useId();
  const failure = useOwnFailure();
  const error = failure?.fieldErrors[input.name]?.join(" ");
  const isFirstError = Object.keys(failure?.fieldErrors ?? {})[0] === input.name;
  return (
    <div className="relative grid gap-1.5">
      <label htmlFor={id} className="text-sm font-medium">
        {label}
      </label>
      <input
        id={id}
        className="control"
        defaultValue={failure?.values[input.name] ?? defaultValue}
        // With JavaScript off, only the attribute can move the focus.
        autoFocus={isFirstError}
        aria-invalid={!!error}
        aria-describedby={
          [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(" ") || undefined
        }
        {...input}
      />
      {aside && <div className="absolute top-0 right-0 text-sm">{aside}</div>}
      {error && (
        <p id={`${id}-error`} role="alert" className="text-sm text-danger">
          {error}
        </p>
      )}
      {hint && (
        <div id={`${id}-hint`} className="text-sm text-muted">
          {hint}
        </div>
      )}
    </div>
  );
}

export function EmailField(props: Partial<FieldProps>): ReactNode {
  return <Field name="email" label="Email" type="email" autoComplete="email" required {...props} />;
}

export function InviteCodeField(props: Partial<FieldProps>): ReactNode {
  return <Field name="inviteCode" label="Invite code" autoComplete="off" required {...props} />;
}
