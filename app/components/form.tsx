import {
  Children,
  createContext,
  isValidElement,
  type MouseEvent,
  type ReactNode,
  type SubmitEvent,
  use,
  useEffect,
  useRef,
} from "react";
import { Form as RouterForm, useFormAction, useLocation, useNavigation } from "react-router";
import {
  type FormFailure,
  type FormValues,
  sentValues,
  useFormFailure,
} from "#app/lib/form-failure.ts";
import {
  BUTTON_MARK,
  FORM_MARK,
  ONCE_MARK,
  USER_MARK,
  UserMarkContext,
} from "#app/lib/forms/marks.ts";
import { Button, type ButtonLook } from "./button.tsx";

interface FormProps {
  /** Hidden fields. On a page with several forms, give each a different `intent`. */
  hidden?: FormValues;
  id?: string;
  action?: string;
  /** Needed to send files. */
  encType?: "multipart/form-data";
  className?: string;
  /** Lets the browser submit it: for an answer that is a download or another site. */
  reloadDocument?: boolean;
  children: ReactNode;
}

const FormState = createContext<{ failure?: FormFailure; isPending: boolean }>({
  isPending: false,
});

/** Why the surrounding form was rejected, if it was. */
export function useOwnFailure(): FormFailure | undefined {
  return use(FormState).failure;
}

/** A real POST that works without JavaScript. The procedure validates, so the browser does not. */
export function Form({
  hidden = {},
  id,
  action,
  encType,
  className = "grid gap-4",
  reloadDocument,
  children,
}: FormProps): ReactNode {
  const ref = useRef<HTMLFormElement>(null);
  const { formData, formAction } = useNavigation();
  const userId = use(UserMarkContext);
  const ownAction = useFormAction(action);
  const [ownPath] = ownAction.split("?");
  const pageFailure = useFormFailure();
  const entries = Object.entries(hidden).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, value] as const),
  );
  const isOurs = (submitted: (name: string) => unknown[] | undefined) =>
    submitted("intent")?.at(-1) === hidden.intent &&
    entries.every(([name, value]) => submitted(name)?.includes(value));

  const failure = isOurs((name) => sentValues(pageFailure, name)) ? pageFailure : undefined;
  const isPending =
    !!formData && isOurs((name) => formData.getAll(name)) && formAction?.split("?")[0] === ownPath;

  const { pathname } = useLocation();
  const isForAnotherPage = !!action && ownPath !== pathname;

  useEffect(() => {
    if (failure) ref.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [failure]);

  function ignoreDoubleClick(event: SubmitEvent): void {
    if (isPending) event.preventDefault();
  }

  // The first click may have removed a row, and this form slid under the pointer for the second.
  const clicks = useRef(0);
  function ignoreStrayClick(event: MouseEvent): void {
    if (event.detail > clicks.current + 1) event.preventDefault();
    else clicks.current = event.detail;
  }

  return (
    <RouterForm
      ref={ref}
      id={id}
      method="post"
      action={action}
      encType={encType}
      noValidate
      // The code of another page may be gone since a deploy, and the browser needs none.
      reloadDocument={reloadDocument ?? isForAnotherPage}
      className={className}
      onSubmit={ignoreDoubleClick}
      onClick={ignoreStrayClick}
    >
      {entries.map(([name, value], at) => (
        <input key={at} type="hidden" name={name} value={value} />
      ))}
      <input type="hidden" name={FORM_MARK} value={ownPath} />
      {userId && <input type="hidden" name={USER_MARK} value={userId} />}
      {userId && (
        <input
          type="hidden"
          name={ONCE_MARK}
          value={import.meta.env.SSR ? crypto.randomUUID() : ""}
          suppressHydrationWarning
        />
      )}
      <FormState value={{ failure, isPending }}>{children}</FormState>
    </RouterForm>
  );
}

/** A button's words. For a `Short`, they are the whole phrase. */
function wordsOf(node: ReactNode): string {
  const parts = Children.map(node, (it) =>
    isValidElement<{ full?: string; children?: ReactNode }>(it)
      ? (it.props.full ?? wordsOf(it.props.children))
      : it,
  );
  return (parts as string[] | null | undefined)?.join("") ?? "";
}

/** It sends its own words, so that the sudo prompt can name the action. */
export function Submit(props: ButtonLook & { children: ReactNode }): ReactNode {
  const { isPending } = use(FormState);
  const words = wordsOf(props.children);
  return <Button type="submit" name={BUTTON_MARK} value={words} isPending={isPending} {...props} />;
}

/** A form that is only a button. */
export function ActionButton({
  variant = "secondary",
  children,
  ...form
}: FormProps & ButtonLook): ReactNode {
  return (
    <Form className="flex" {...form}>
      <Submit variant={variant}>{children}</Submit>
    </Form>
  );
}
