// What a user typed into a form that an error page has taken the place of.
import { keepableValues, SECRET_FIELD } from "../form-failure.ts";

/** Leaves out secrets, ticks, and what looks like a hidden field. */
export function listTypedText(fields: Iterable<[string, unknown]>): string[] {
  return Object.entries(keepableValues(fields))
    .filter(([name]) => !SECRET_FIELD.test(name) && !/^(_|intent$|editedRow$|id$)|Id$/.test(name))
    .flatMap(([, value]) => value)
    .filter((text) => !/^(on|true|false|\s*)$/.test(text));
}

/** The last form that the browser sent, if it failed. Without JavaScript, the root's data has the text. */
export const lastFailed: { path?: string; typed?: string[] } = {};
