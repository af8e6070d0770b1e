import { type ReactNode, useEffect, useRef, useState } from "react";
import { useNavigation } from "react-router";
import { useFormFailure } from "#app/lib/form-failure.ts";
import { useHydrated } from "#app/lib/render/use-hydrated.ts";
import { m } from "#messages/components/en.ts";
import type { PasswordRule } from "#server/auth/passwords.ts";
import { Field } from "./field.tsx";
import { Short } from "./short.tsx";

interface PasswordFieldProps {
  name?: string;
  label?: string;
  /** Given for a new password, and ticked off as it is typed. */
  rules?: PasswordRule[];
}

export function PasswordField({
  name = "password",
  label = m.password(),
  rules,
}: PasswordFieldProps): ReactNode {
  const ref = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState("");
  const [isShown, setIsShown] = useState(false);
  const isHydrated = useHydrated();
  const { formData, state } = useNavigation();
  const isSent = formData?.has(name) ?? false;
  const failure = useFormFailure();
  // A login does not say which of its two fields was wrong.
  const isWrongLogin = name === "password" && failure?.reason === "INVALID_CREDENTIALS";
  const isKept = !!failure && !failure.fieldErrors[name] && !isWrongLogin;
  const wasSent = useRef(false);

  // A password outlives its submission only if something else was rejected.
  useEffect(() => {
    if (wasSent.current && state === "idle" && !isKept && ref.current) {
      ref.current.value = "";
      setTyped("");
    }
    wasSent.current = isSent;
  }, [isSent, state, isKept]);

  // A browser may remember what was sent from a text field.
  useEffect(() => {
    const input = ref.current;
    const mask = () => {
      input?.setAttribute("type", "password");
      setIsShown(false);
    };
    input?.form?.addEventListener("submit", mask);
    return () => input?.form?.removeEventListener("submit", mask);
  }, []);

  const field = label.toLocaleLowerCase();
  const toggle = (
    <button type="button" className="link no-underline" onClick={() => setIsShown(!isShown)}>
      {isShown ? (
        <Short full={m.hideField({ field })}>{m.hide()}</Short>
      ) : (
        <Short full={m.showField({ field })}>{m.show()}</Short>
      )}
    </button>
  );

  return (
    <Field
      ref={ref}
      name={name}
      label={label}
      type={isShown ? "text" : "password"}
      autoComplete={rules ? "new-password" : "current-password"}
      autoCapitalize="none"
      spellCheck={false}
      required
      onChange={(event) => setTyped(event.target.value.normalize("NFC"))}
      aside={isHydrated && toggle}
      hint={rules && <Rules rules={rules} password={typed} />}
    />
  );
}

function Rules({ rules, password }: { rules: PasswordRule[]; password: string }): ReactNode {
  return (
    <ul className="grid grid-cols-2 gap-x-2 gap-y-0.5 text-xs">
      {rules.map(({ label, pattern }) => {
        const isMet = new RegExp(pattern, "su").test(password);
        return (
          <li key={label} className={isMet ? "text-success" : undefined}>
            <span aria-hidden className="inline-block w-4">
              {isMet ? "✓" : "○"}
            </span>
            {label}
            {isMet && <span className="sr-only"> {m.ruleIsMet()}</span>}
          </li>
        );
      })}
    </ul>
  );
}
