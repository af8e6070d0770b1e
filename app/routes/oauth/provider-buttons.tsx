import type { ReactNode } from "react";
import { useSearchParams } from "react-router";
import { Button } from "#app/components/button.tsx";
import { Form } from "#app/components/form.tsx";
import { m } from "#messages/oauth/en.ts";
import { type ListedProvider, Mark } from "./mark.tsx";

/** With `form`, each button sends that form's fields, such as "Keep me logged in", in place of its own. */
export function ProviderButtons({
  providers,
  form,
}: {
  providers: ListedProvider[];
  form?: string;
}): ReactNode {
  const [params] = useSearchParams();
  // Without `again`, that page would send a logged-in user back before they reach the provider.
  const carried = [...params].filter(([name]) => name === "redirect" || name === "again");
  const query = String(new URLSearchParams(carried));
  return providers.map(({ id, name, mark }) => {
    const action = `/auth/oauth/${id}${query && "?"}${query}`;
    const button = (
      <Button
        key={id}
        type="submit"
        variant="secondary"
        form={form}
        formAction={action}
        formNoValidate
      >
        <Mark mark={mark} />
        {m.continueWith({ name })}
      </Button>
    );
    if (form) return button;
    return (
      <Form
        key={id}
        action={action}
        hidden={{ intent: "login", inviteCode: params.get("invite") ?? "" }}
      >
        {button}
      </Form>
    );
  });
}
