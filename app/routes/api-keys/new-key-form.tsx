import type { ReactNode } from "react";
import { CheckboxGroup } from "#app/components/checkbox-group.tsx";
import { Field, Select } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { m } from "#messages/api-keys/en.ts";

export const DEFAULT_DAYS = "90";

interface Choices {
  scopes: { value: string; label: string }[];
  organizations: string[][];
}

export function NewKeyForm({ scopes, organizations }: Choices): ReactNode {
  return (
    <Form hidden={{ intent: "create" }} className="grid max-w-md gap-4">
      <Field name="name" label={m.name()} required autoComplete="off" />
      <CheckboxGroup name="scopes" label={m.itMay()} options={scopes} />
      {organizations.length > 0 && (
        <Select name="orgId" label={m.worksIn()}>
          <option value="">{m.wholeAccount()}</option>
          {organizations.map(([slug, name]) => (
            <option key={slug} value={slug}>
              {name}
            </option>
          ))}
        </Select>
      )}
      <Field
        name="expiresInDays"
        label={m.days()}
        hint={m.blankForNever()}
        inputMode="numeric"
        defaultValue={DEFAULT_DAYS}
      />
      <Submit>{m.createKey()}</Submit>
    </Form>
  );
}
