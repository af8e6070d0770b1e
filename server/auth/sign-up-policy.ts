// Applies the app's own sign-up fields and email rules to every new account.
import { z } from "zod";
import { read, type Text } from "#messages/words.ts";
import type { Container } from "../platform/container.ts";
import { AppError, fromZod } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";

export interface SignUpField {
  label: Text;
  /** From a form, a checkbox gives true or false, and any other type gives text. */
  type?: "text" | "tel" | "url" | "date" | "checkbox";
  /** Shown below the field, such as the terms that it accepts. */
  link?: { label: Text; href: string };
  schema: z.ZodType;
}

export interface SignUpPolicy {
  fields: Record<string, SignUpField>;
  /** Returns an error message to reject the email, or nothing to allow it. */
  refuseAddress?: (email: string, container: Container) => Promise<string | void> | string | void;
  /** Whether an email skips this policy's rule, and needs none of its fields. */
  exempts?: (email: string) => boolean;
}

/**
 * server/sign-up.ts fills this in, which types the fields for listeners.
 * @public
 */
export interface DeclaredSignUp {}

export type SignUpValues = DeclaredSignUp extends {
  fields: infer Fields extends SignUpPolicy["fields"];
}
  ? { [Name in keyof Fields]?: z.output<Fields[Name]["schema"]> }
  : object;

export const signUpPolicy = new ExtensionPoint<SignUpPolicy>();

/** The input `fields` of a procedure that can make an account. `Accounts.create` validates it. */
export const signUpFieldsInput = z.record(z.string(), z.unknown()).optional();

const allFields = ({ runtime }: Container) =>
  runtime.all(signUpPolicy).flatMap((policy) => Object.entries(policy.fields));

/** What a form needs to draw the fields. */
export function describeSignUpFields(container: Container): (Pick<SignUpField, "type"> & {
  name: string;
  label: string;
  link?: { label: string; href: string };
})[] {
  return allFields(container).map(([name, { label, type, link }]) => ({
    name,
    type,
    label: read(label),
    link: link && { ...link, label: read(link.label) },
  }));
}

/** `field` is where a form shows the error, if the email was typed into a form. */
export async function requireAllowedEmail(
  container: Container,
  email: string,
  field?: string,
): Promise<void> {
  for (const { refuseAddress, exempts } of container.runtime.all(signUpPolicy)) {
    if (exempts?.(email)) continue;
    const message = await refuseAddress?.(email, container);
    const data = field && message ? { fieldErrors: { [field]: [message] } } : {};
    if (message) throw new AppError("EMAIL_NOT_ALLOWED", "FORBIDDEN", message, data);
  }
}

/** Gives the valid values, or undefined if the app has no fields. */
export async function parseSignUpFields(
  container: Container,
  email: string,
  given: object = {},
): Promise<SignUpValues | undefined> {
  if (allFields(container).length === 0) return undefined;
  const shape = container.runtime
    .all(signUpPolicy)
    .flatMap(({ fields, exempts }) =>
      Object.entries(fields).map(([name, { schema }]) => [
        name,
        exempts?.(email) ? schema.optional().catch(undefined) : schema,
      ]),
    );
  // A form sends a blank for an optional field that was left alone.
  const isOptional = (name: string) =>
    allFields(container).some(([it, { schema }]) => it === name && schema.isOptional());
  const values = Object.entries(given).filter(([name, value]) => value !== "" || !isOptional(name));
  const result = await z
    .object(Object.fromEntries(shape))
    .safeParseAsync(Object.fromEntries(values));
  if (result.success) return result.data;
  const refusal = fromZod(result.error);
  refusal.data.needsSignUpFields = true;
  throw refusal;
}
