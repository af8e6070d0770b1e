import type { ReactNode } from "react";
import { useSearchParams } from "react-router";
import { Form, Submit } from "#app/components/form.tsx";
import { returnPath, withReturn } from "#app/lib/redirects.ts";

export function ProviderButtons({
  providers,
}: {
  providers: { id: string; name: string }[];
}): ReactNode {
  const [params] = useSearchParams();
  return providers.map(({ id, name }) => (
    <Form
      key={id}
      action={withReturn(`/auth/oauth/${id}`, returnPath(params))}
      hidden={{ intent: "login", inviteCode: params.get("invite") ?? "" }}
    >
      <Submit variant="secondary">Continue with {name}</Submit>
    </Form>
  ));
}
