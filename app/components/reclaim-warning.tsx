import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { showFieldError } from "#app/lib/form-failure.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/sign-in/en.ts";
import { Alert } from "./alert.tsx";
import { useOwnFailure } from "./form.tsx";

interface ReclaimWarningProps {
  email: string;
  /** From `findReclaimWarning`, on a page whose reader has proved the email already. */
  warning?: string;
  /** Where to go on after a login with the password. The default is this page. */
  returnTo?: string;
}

/** For a form that logs in by proof of an email. Until it has shown the warning, it sends `askFirst`. */
export function ReclaimWarning({ email, warning, returnTo }: ReclaimWarningProps): ReactNode {
  const { pathname, search } = useLocation();
  const failure = useOwnFailure();
  const text = showFieldError(failure, "askFirst") ?? warning;
  if (!text) return <input type="hidden" name="askFirst" value="true" />;
  const arrival = { again: "other", redirect: returnTo ?? pathname + search, email };
  return (
    <Alert tone="warning">
      <p>{text}</p>
      <Link to={withArrival("/auth/login", "", arrival)} className="link mt-2 block text-current">
        {m.keepThePassword()}
      </Link>
    </Alert>
  );
}
