import type { ReactNode } from "react";
import type { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import { Checkbox, Field } from "./field.tsx";

/** The fields of server/sign-up.ts. */
export function SignUpFields({
  fields,
}: {
  fields: ReturnType<typeof describeSignUpFields>;
}): ReactNode {
  return fields.map(({ link, ...field }) => {
    const Control = field.type === "checkbox" ? Checkbox : Field;
    const hint = link && (
      <a href={link.href} target="_blank" className="link">
        {link.label}
      </a>
    );
    return <Control key={field.name} {...field} hint={hint} />;
  });
}
