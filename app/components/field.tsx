import { type ComponentProps, type ReactNode, useId } from "react";
import { sentValues, showFieldError } from "#app/lib/form-failure.ts";
import { m } from "#messages/components/en.ts";
import { useOwnFailure } from "./form.tsx";

export interface FieldProps extends ComponentProps<"input"> {
  name: string;
  label: string;
  hint?: ReactNode;
  /** Sits at the end of the label's line. */
  aside?: ReactNode;
}

/** Ties an input to its label, its error and its hint. `sent` is what a rejected form had for it. */
export function useField(name: string, hint: ReactNode) {
  const id = useId();
  const failure = useOwnFailure();
  const error = showFieldError(failure, name);
  const describedBy = [error && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(" ");
  const attributes = {
    id,
    // With JavaScript off, only the attribute can move the focus.
    autoFocus: Object.keys(failure?.fieldErrors ?? {})[0] === name,
    "aria-invalid": !!error,
    "aria-describedby": describedBy || undefined,
  };
  const notes = (
    <>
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
    </>
  );
  return { attributes, notes, sent: sentValues(failure, name) };
}

function Labelled({
  id,
  label,
  children,
}: {
  id: string;
  label: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="relative grid gap-1.5">
      <label htmlFor={id} className="text-sm font-medium">
        {label}
      </label>
      {children}
    </div>
  );
}

export function Field({ label, hint, aside, defaultValue, ...input }: FieldProps): ReactNode {
  const { attributes, notes, sent } = useField(input.name, hint);
  return (
    <Labelled id={attributes.id} label={label}>
      <input
        className="control"
        defaultValue={sent?.at(-1) ?? defaultValue}
        {...attributes}
        {...input}
      />
      {aside && <div className="absolute end-0 top-0 text-sm">{aside}</div>}
      {notes}
    </Labelled>
  );
}

type ControlProps<Tag extends "select" | "textarea"> = ComponentProps<Tag> &
  Pick<FieldProps, "name" | "label" | "hint">;

/** Give it `option` elements. */
export function Select({
  label,
  hint,
  defaultValue,
  ...select
}: ControlProps<"select">): ReactNode {
  const { attributes, notes, sent } = useField(select.name, hint);
  const value = (select.multiple ? sent : sent?.at(-1)) ?? defaultValue;
  return (
    <Labelled id={attributes.id} label={label}>
      <select
        key={String(value)}
        className="control"
        defaultValue={value}
        {...attributes}
        {...select}
      />
      {notes}
    </Labelled>
  );
}

/** @public */
export function TextArea({
  label,
  hint,
  defaultValue,
  ...area
}: ControlProps<"textarea">): ReactNode {
  const { attributes, notes, sent } = useField(area.name, hint);
  return (
    <Labelled id={attributes.id} label={label}>
      <textarea
        rows={5}
        className="control py-2"
        defaultValue={sent?.at(-1) ?? defaultValue}
        {...attributes}
        {...area}
      />
      {notes}
    </Labelled>
  );
}

export function Checkbox({
  label,
  hint,
  defaultChecked,
  ...input
}: Omit<FieldProps, "aside">): ReactNode {
  const { attributes, notes, sent } = useField(input.name, hint);
  return (
    <div className="grid gap-0.5 [&>:not(label)]:ps-6">
      <label className="flex items-start gap-2 text-sm font-medium">
        <input
          className="mt-0.5 size-4 shrink-0 accent-primary"
          defaultChecked={sent?.includes(String(input.value ?? "on")) ?? defaultChecked}
          {...attributes}
          {...input}
          type="checkbox"
        />
        {label}
      </label>
      {notes}
    </div>
  );
}

export function EmailField(props: Partial<FieldProps>): ReactNode {
  return (
    <Field name="email" label={m.email()} type="email" autoComplete="email" required {...props} />
  );
}

export function InviteCodeField(props: Partial<FieldProps>): ReactNode {
  return <Field name="inviteCode" label={m.inviteCode()} autoComplete="off" required {...props} />;
}
