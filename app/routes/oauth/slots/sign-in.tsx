import type { ReactNode } from "react";
import { useLoaderData } from "react-router";
import { useArrival } from "#app/components/arrival.tsx";
import { Button } from "#app/components/button.tsx";
import type { SignInSlotProps, Slot } from "#app/lib/slots.tsx";
import { type ListedProvider, Mark } from "../mark.tsx";

/** Each button sends the fields of the page's form, such as "Keep me logged in". */
function Providers({ form }: SignInSlotProps): ReactNode {
  const arrival = useArrival();
  const { providers } = useLoaderData<{ providers: (ListedProvider & { label: string })[] }>();
  return providers.map(({ id, label, mark }) => (
    <Button
      key={id}
      type="submit"
      variant="secondary"
      form={form}
      formAction={`/auth/oauth/${id}${arrival}`}
      formNoValidate
    >
      <Mark mark={mark} />
      {label}
    </Button>
  ));
}

export default (FEATURES.oauth && {
  order: 10,
  Component: Providers,
}) satisfies Slot<SignInSlotProps>;
