import type { ReactNode } from "react";
import { useSearchParams } from "react-router";
import { returnPath } from "#app/lib/redirects.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/sign-in/en.ts";
import { ButtonLink } from "./button.tsx";

/** For a page that is about to log in as `email`. */
export function ReplacesLogin({ email }: { email: string }): ReactNode {
  const { user } = useRoot();
  return user && user.email !== email && <p className="text-sm">{m.replacesLogin(user)}</p>;
}

/** For a link or a code that is used up. After Back or a second click, its user is logged in already. */
export function GoOnIfLoggedIn(): ReactNode {
  const { user } = useRoot();
  const [params] = useSearchParams();
  if (!user) return null;
  return (
    <>
      <p className="text-sm">{m.loggedInAs({ email: user.email })}</p>
      <ButtonLink to={returnPath(params)}>{m.continue()}</ButtonLink>
    </>
  );
}
