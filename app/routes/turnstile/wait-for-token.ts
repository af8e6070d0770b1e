import { type RefObject, useEffect } from "react";

/** After this the form goes without a token, and the server says what is wrong. */
const PATIENCE_MS = 30_000;

type WaitingForm = HTMLFormElement & { isWatched?: boolean; waitingFor?: HTMLElement | null };

/** Holds a submission that comes before the page's own code has loaded. */
export const HOLD_EARLY_SUBMIT = `document.currentScript.closest("form")?.addEventListener("submit",function(e){
if(!this.isWatched&&!e.submitter?.formNoValidate){e.preventDefault();this.waitingFor=e.submitter}})`;

/** A password manager is quicker than Turnstile, so the form around `ref` waits for its token. */
export function useWaitForToken(ref: RefObject<HTMLElement | null>): void {
  useEffect(() => {
    const form = ref.current?.closest<WaitingForm>("form");
    if (!form) return undefined;
    let since = Date.now();
    let isReleasing = false;
    const isReady = () =>
      !!new FormData(form).get("turnstileToken") || !!form.querySelector("[data-turnstile-failed]");

    function hold(event: SubmitEvent): void {
      // Such a button, as a provider's, needs no token.
      if (
        !form ||
        isReleasing ||
        isReady() ||
        (event.submitter as HTMLButtonElement | null)?.formNoValidate
      )
        return;
      event.preventDefault();
      event.stopPropagation();
      [form.waitingFor, since] = [event.submitter, Date.now()];
      form.ariaBusy = "true";
    }
    const timer = setInterval(() => {
      const submitter = form.waitingFor;
      if (submitter === undefined || (!isReady() && Date.now() - since < PATIENCE_MS)) return;
      [form.waitingFor, form.ariaBusy, isReleasing] = [undefined, null, true];
      form.requestSubmit(submitter);
      isReleasing = false;
    }, 100);
    form.isWatched = true;
    form.addEventListener("submit", hold);
    return () => {
      clearInterval(timer);
      form.removeEventListener("submit", hold);
    };
  }, [ref]);
}
