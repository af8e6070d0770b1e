import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import type { FormFailure, LoginChoice } from "#app/lib/form-failure.ts";
import { BUTTON_MARK, CANCEL_MARK, EXIT_MARK } from "#app/lib/forms/marks.ts";
import { returnPath } from "#app/lib/redirects.ts";
import { combineSlots, type ProofSlotProps } from "#app/lib/slots.tsx";
import { m } from "#messages/components/en.ts";
import { m as forms } from "#messages/forms/en.ts";
import { Alert } from "./alert.tsx";
import { Button, ButtonLink } from "./button.tsx";
import { Card } from "./card.tsx";
import { Form, Submit } from "./form.tsx";
import { PasswordField } from "./password-field.tsx";

export const OtherFields = combineSlots<ProofSlotProps>(
  Object.values(import.meta.glob("../routes/*/slots/proof-field.tsx", { eager: true })),
);
export const OtherProofs = combineSlots<ProofSlotProps>(
  Object.values(import.meta.glob("../routes/*/slots/proof.tsx", { eager: true })),
);

/** A login on another page, which leads back to this one. */
function Login({ label, path, isPost, back }: LoginChoice & { back: string }): ReactNode {
  const to = `${path}${path.includes("?") ? "&" : "?"}again&confirming&${back}`;
  if (isPost)
    return (
      <Form action={to} className="grid">
        <Submit variant="secondary">{label}</Submit>
      </Form>
    );
  return (
    <ButtonLink to={to} variant="secondary" reloadDocument>
      {label}
    </ButtonLink>
  );
}

/** The prompt for sudo mode: asks the user to re-authenticate, and resubmits the rejected form. */
export function ConfirmIdentity({
  failure: { values, proofs = [], logins = [], isTooLongToKeep },
}: {
  failure: Pick<FormFailure, "values" | "proofs" | "logins" | "isTooLongToKeep">;
}): ReactNode {
  const { pathname, search } = useLocation();
  const back = String(new URLSearchParams({ redirect: pathname + search }));
  const [action, exit] = [values[BUTTON_MARK], values[EXIT_MARK]].map((it) => String(it ?? ""));
  const hasPassword = proofs.includes("password");
  const takesOnlyProofs = proofs.length > 0 && !hasPassword && logins.length === 0;
  const description = [
    action && forms.toGoOnWith({ action }),
    takesOnlyProofs ? m.takesSecondFactor() : !action && m.itHasBeenAWhile(),
  ];
  return (
    <Card title={m.confirmThatItIsYou()} description={description.filter(Boolean).join(" ")}>
      <div className="grid max-w-md gap-3">
        <Form id="confirm-identity" hidden={values} className="group contents" reloadDocument>
          {hasPassword && <PasswordField name="reauthPassword" label={m.yourPassword()} />}
          <OtherFields proofs={proofs} />
          <div className="hidden group-has-[input:not([type=hidden])]:grid">
            <Button type="submit">{m.confirmAndContinue()}</Button>
          </div>
          <OtherProofs proofs={proofs} />
        </Form>
        {isTooLongToKeep && <Alert tone="warning">{forms.loginLosesText()}</Alert>}
        {logins.map((login) => (
          <Login key={login.path} {...login} back={back} />
        ))}
        <div className="flex flex-wrap items-center justify-between gap-3 pt-1 text-sm">
          {/* An app's own login methods are only on that page. */}
          <Link to={`/auth/login?again&${back}`} className="link">
            {proofs.length + logins.length > 0 ? m.logInAnotherWay() : m.logInAgain()}
          </Link>
          {/* On the page of a required step, every other page leads back. */}
          {exit && exit !== pathname && (
            <ButtonLink
              to={returnPath(new URLSearchParams({ redirect: exit }))}
              variant="secondary"
            >
              {m.cancel()}
            </ButtonLink>
          )}
          {!exit && (
            <Button type="submit" form="confirm-identity" name={CANCEL_MARK} variant="secondary">
              {m.cancel()}
            </Button>
          )}
        </div>
      </div>
    </Card>
  );
}
