import { createContext } from "react";

/** The form field that names the user for whom the page was rendered. */
export const USER_MARK = "_user";

/** The form field that names the path whose action the form is for. */
export const FORM_MARK = "_form";

/** The form field that has the words of the button that was pressed. */
export const BUTTON_MARK = "_button";

/** The form field that tells one drawing of a form from the next. It is empty once JavaScript guards against a double click. */
export const ONCE_MARK = "_once";

/** Sent by the sudo prompt's Cancel. */
export const CANCEL_MARK = "_cancel";

/** For a sudo prompt that a loader shows, with no form to go back to: where Cancel leads. */
export const EXIT_MARK = "_exit";

/** Says that the sudo prompt takes only a second factor. */
export const FACTOR_MARK = "_factor";

/** The id of the user for whom the page was rendered, under the private layout. */
export const UserMarkContext = createContext<string | undefined>(undefined);
