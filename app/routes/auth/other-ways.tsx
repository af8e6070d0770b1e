import type { ReactNode } from "react";
import { combineSlots, type SignInSlotProps } from "#app/lib/slots.tsx";

const Ways = combineSlots<SignInSlotProps>(
  Object.values(import.meta.glob("../*/slots/sign-in.tsx", { eager: true })),
);

/** What stands below the password form. The page must load `signInData`. It vanishes when it has nothing to offer. */
export function OtherWays(props: SignInSlotProps): ReactNode {
  return (
    <div className="grid gap-2 border-t border-line pt-4 empty:hidden">
      <Ways {...props} />
    </div>
  );
}
