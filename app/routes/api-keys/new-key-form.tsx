import type { ReactNode } from "react";
import { Checkbox, Field } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { showFieldError, useFormFailure } from "#app/lib/form-failure.ts";
import { m } from "#messages/api-keys/en.ts";

interface Choices {
  scopes: { scope: string; label: string }[];
  organizations: string[][];
}

export function NewKeyForm({ scopes, organizations }: Choices): ReactNode {
  const failure = useFormFailure();
  return (
    <Form hidden={{ intent: "create" }} className="grid max-w-md gap-4">
      <Field name="name" label={m.name()} required autoComplete="off" />
      <fieldset className="grid gap-2">
        <legend className="mb-2 text-sm font-medium">{m.itMay()}</legend>
        {scopes.map(({ scope, label }) => (
          <Checkbox key={scope} name={scope} label={label} />
        ))}
        {failure?.fieldErrors.scopes && (
          <p role="alert" className="text-sm text-danger">
            {showFieldError(failure, "scopes")}
          </p>
        )}
      </fieldset>
      {organizations.length > 0 && (
        <label className="grid gap-1.5 text-sm font-medium">
          {m.worksIn()}
          <select name="orgId" defaultValue={failure?.values.orgId} className="control font-normal">
            <option value="">{m.wholeAccount()}</option>
            {organizations.map(([slug, name]) => (
              <option key={slug} value={slug}>
                {name}
              </option>
            ))}
          </select>
        </label>
      )}
      <Field
        name="expiresInDays"
        label={m.days()}
        hint={m.blankForNever()}
        inputMode="numeric"
        defaultValue="90"
      />
      <Submit>{m.createKey()}</Submit>
    </Form>
  );
}
