import type { ReactNode } from "react";
import { Form, Submit } from "#app/components/form.tsx";
import { PasswordField } from "#app/components/password-field.tsx";
import { m } from "#messages/sign-in/en.ts";
import type { PasswordRule } from "#server/auth/passwords.ts";

/** For the pages that an emailed link opens. `children` label the button. */
export function NewPasswordForm({
  email,
  rules,
  fields,
  otherButtons,
  children,
}: {
  email: string;
  rules: PasswordRule[];
  fields?: ReactNode;
  otherButtons?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <Form>
      {/* Tells a password manager which account this is. */}
      <input hidden readOnly name="email" autoComplete="username" value={email} />
      <PasswordField name="newPassword" label={m.newPassword()} rules={rules} />
      {fields}
      <Submit>{children}</Submit>
      {otherButtons}
    </Form>
  );
}
