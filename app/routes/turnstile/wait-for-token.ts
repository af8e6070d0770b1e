import { type RefObject, useEffect } from "react";
import { useNavigation } from "react-router";

/** After this the form goes without a token, and the server says what is wrong. */
const PATIENCE_MS = 30_000;

type WaitingForm = HTMLFormElement & { isWatched?: boolean; waitingFor?: HTMLElement | null };

/** Holds a submission that comes before the page's own code has loaded. */
export const HOLD_EARLY_SUBMIT = `document.currentScript.closest("form")?.addEventListener("submit",function(e){
if(!this.isWatched&&!e.submitter?.formNoValidate){e.preventDefault();this.waitingFor=e.submitter}})`;

function stopWaiting(form: WaitingForm): void {
  [form.waitingFor, form.ariaBusy] = [undefined, null];
}

/** A password manager is quicker than Turnstile, so the form around `ref` waits for its token. */
export function useWaitForToken(ref: RefObject<HTMLElement | null>): void {
  // The user has logged in another way or followed a link, which the waiting form must not overtake.
  const isLeaving = useNavigation().state !== "idle";
  useEffect(() => {
    const form = ref.current?.closest<WaitingForm>("form");
    if (form && isLeaving) stopWaiting(form);
  }, [ref, isLeaving]);

  useEffect(() => {
    const form = ref.current?.closest<WaitingForm>("form");
    if (!form) return undefined;
    let since = Date.now();
    let isReleasing = false;
    const isReady = () =>
      !!new FormData(form).get("turnstileToken") || !!form.querySelector("[data-turnstile-failed]");

    function hold(event: SubmitEvent): void {
      if (!form) return;
      // This submission takes the place of one that waits.
      stopWaiting(form);
      // Such a button, as a provider's, needs no token.
      if (isReleasing || isReady() || (event.submitter as HTMLButtonElement | null)?.formNoValidate)
        return;
      event.preventDefault();
      event.stopPropagation();
      [form.waitingFor, since] = [event.submitter, Date.now()];
      form.ariaBusy = "true";
    }
    const timer = setInterval(() => {
      const submitter = form.waitingFor;
      if (submitter === undefined || (!isReady() && Date.now() - since < PATIENCE_MS)) return;
      stopWaiting(form);
      isReleasing = true;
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
