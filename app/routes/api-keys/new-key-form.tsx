import type { ComponentProps, ReactNode } from "react";
import { Field } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { ScopeFields } from "#app/components/scope-fields.tsx";
import { m } from "#messages/api-keys/en.ts";

export const DEFAULT_DAYS = "90";

export function NewKeyForm(choices: Omit<ComponentProps<typeof ScopeFields>, "words">): ReactNode {
  return (
    <Form hidden={{ intent: "create" }} className="grid max-w-md gap-4">
      <Field name="name" label={m.name()} required autoComplete="off" />
      <ScopeFields
        {...choices}
        words={{
          scopes: m.itMay(),
          limit: m.worksIn(),
          hint: m.worksInHint(),
          noLimit: m.wholeAccount(),
        }}
      />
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
