import { createContext } from "react";

/** The form field that names the user for whom the page was rendered. */
export const USER_MARK = "_user";

/** The form field that names the path whose action the form is for. */
export const FORM_MARK = "_form";

/** The id of the user for whom the page was rendered, under the private layout. */
export const UserMarkContext = createContext<string | undefined>(undefined);
