import type { ReactNode } from "react";
import { type FieldProps, useField } from "./field.tsx";

interface CheckboxGroupProps extends Pick<FieldProps, "name" | "label" | "hint"> {
  options: { value: string; label: string; className?: string }[];
  /** The values that start ticked. */
  defaultValue?: string[];
}

/** Checkboxes that share a name and an error. The action reads them with `field.all(name)`. */
export function CheckboxGroup({
  name,
  label,
  hint,
  options,
  defaultValue = [],
}: CheckboxGroupProps): ReactNode {
  const { attributes, notes, sent } = useField(name, hint);
  return (
    <fieldset className="grid gap-2">
      <legend className="mb-2 text-sm font-medium">{label}</legend>
      {options.map((option, at) => (
        <label
          key={option.value}
          className={`flex items-start gap-2 text-sm font-medium ${option.className ?? ""}`}
        >
          <input
            type="checkbox"
            name={name}
            value={option.value}
            className="mt-0.5 size-4 shrink-0 accent-primary"
            defaultChecked={(sent ?? defaultValue).includes(option.value)}
            {...(at === 0 && attributes)}
          />
          {option.label}
        </label>
      ))}
      {notes}
    </fieldset>
  );
}
