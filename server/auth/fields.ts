// Zod schemas for common inputs, such as an email, a password or a name.
import { domainToASCII } from "node:url";
import { z } from "zod";
import { m } from "#messages/auth/en.ts";
import { read, type Text } from "#messages/words.ts";
import { invalidInput } from "../platform/errors.ts";

const MAX_EMAIL_LENGTH = 254;
const MAX_NAME_LENGTH = 100;
const MAX_PASSWORD_LENGTH = 256;
/** Also for the query that a provider answers with. The longest tokens are sealed data, of a few thousand. */
const MAX_TOKEN_LENGTH = 16_000;

const LOCAL_PART = /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*$/;
const DOMAIN = /^([a-z\d]([a-z\d-]*[a-z\d])?\.)+[a-z][a-z\d-]*[a-z\d]$/;

/** Spaces, zero-width characters, fillers, the blank Braille cell, and accents with nothing under them. */
const LOOKS_EMPTY = /^[\s\p{Cf}\p{Default_Ignorable_Code_Point}\p{M}\u2800]*$/u;

/** Counts code points, as a person would, where `length` counts an emoji twice. */
function countCharacters(text: string): number {
  return Array.from(text).length;
}

/** Also removes the zero-width characters that copying from a page or a PDF brings along. */
function trimPasted(text: string): string {
  return text.replace(/[\p{Cf}\p{Default_Ignorable_Code_Point}]/gu, "").trim();
}

/** The one spelling under which an email is stored and looked up, or null if it is not valid. */
export function normalizeEmail(typed: string): string | null {
  const [local = "", domain = "", ...rest] = trimPasted(typed).toLowerCase().split("@");
  // The URL parser behind `domainToASCII` would cut or decode at these.
  if (rest.length > 0 || /[\s/\\?#:%]/.test(domain)) return null;
  const asciiDomain = domainToASCII(domain);
  return LOCAL_PART.test(local) && DOMAIN.test(asciiDomain) ? `${local}@${asciiDomain}` : null;
}

/** The same, for a service that an app may call with what was typed. */
export function requireEmail(typed: string): string {
  const email = normalizeEmail(typed);
  if (!email) throw invalidInput({ email: [m.notAnEmail()] });
  return email;
}

const emailTooLong = () => m.emailTooLong({ max: MAX_EMAIL_LENGTH });

export const emailField = z
  .string({ error: m.enterEmailAddress })
  .max(2 * MAX_EMAIL_LENGTH, { error: emailTooLong, abort: true })
  .refine((typed) => !/^[^@]*\P{ASCII}[^@]*@[^@]+$/u.test(trimPasted(typed).toLowerCase()), {
    error: m.emailNotAscii,
    abort: true,
  })
  .transform(normalizeEmail)
  .pipe(z.string({ error: m.notAnEmail }).max(MAX_EMAIL_LENGTH, { error: emailTooLong }));

function cleanField(what: Text, max: number, clean: (text: string) => string) {
  return (
    z
      .string({ error: () => m.mustBeText({ what: read(what) }) })
      .overwrite((text) => clean(text.toWellFormed()).trim())
      // Text of only invisible characters is blank.
      .overwrite((text) => (LOOKS_EMPTY.test(text) ? "" : text))
      .refine((text) => countCharacters(text) <= max, {
        error: () => m.tooLong({ what: read(what), max }),
      })
  );
}

/** One line of text, of up to `max` characters. */
export function lineField(what: Text, max = MAX_NAME_LENGTH) {
  return cleanField(what, max, (text) => text.replace(/[\p{Cc}\u2028\u2029]+/gu, " "));
}

/**
 * Text of several lines, each ended by "\n" whatever the browser sent.
 * @public
 */
export function textField(what: Text, max = 10_000) {
  return cleanField(what, max, (text) =>
    text.replace(/\r\n?|[\u2028\u2029]/g, "\n").replace(/[^\P{Cc}\n\t]/gu, ""),
  );
}

export const nameField = lineField(m.aName)
  .nullable()
  .transform((name) => name || null);

/** Kept as typed. passwords.ts normalises it, and checks a new one against the policy. */
export const passwordField = z
  .string({ error: m.enterAPassword })
  .min(1, { error: m.enterAPassword })
  .refine((password) => password.isWellFormed(), { error: m.passwordNotUnicode })
  .refine((password) => countCharacters(password.normalize("NFC")) <= MAX_PASSWORD_LENGTH, {
    error: () => m.passwordTooLong({ max: MAX_PASSWORD_LENGTH }),
  });

/** A token or code. A malformed one is treated like any other that was never issued. */
export const tokenField = z
  .string({ error: m.thisIsMissing })
  .overwrite(trimPasted)
  .max(MAX_TOKEN_LENGTH);

export const idField = z.string({ error: m.idMissing }).max(100, { error: m.notAnId });

/** Takes `list` only with up to `max` items. They are counted first, since each bad one costs a message. */
export function limitItems<Output, Input>(list: z.ZodType<Output[], Input[]>, max: number) {
  const isShort = (value: unknown) => !Array.isArray(value) || value.length <= max;
  return z.custom<Input[]>(isShort, { error: () => m.tooManyItems({ max }) }).pipe(list);
}

export const idsField = limitItems(z.array(idField), 1000);

/** A browser reads "//host" and "/\host" as another site, and drops tabs and line breaks first. */
const OWN_PATH = /^\/(?!.*\/\/|\/)[^\\\s\p{Cc}]*$/u;

export const avatarUrlField = z
  .string()
  .overwrite((url) => (LOOKS_EMPTY.test(url) ? "" : url.trim()))
  .max(2000, { error: m.addressTooLong })
  .refine((url) => url === "" || OWN_PATH.test(url) || URL.parse(url)?.protocol === "https:", {
    error: m.mustBeHttps,
  })
  .nullable()
  .transform((url) => url || null);

/** Where to go after an emailed link or a provider. The page checks that it is on this site. */
export const redirectField = z.string().startsWith("/").max(2000).optional().catch(undefined);

/** Turns the digits of any script into ASCII, and drops spaces and dashes. */
export function normalizeCode(typed: string): string {
  const toAscii = (digit: string) => {
    // Unicode keeps each script's digits in a row, from zero.
    let value = 0;
    while (/\p{Nd}/u.test(String.fromCodePoint((digit.codePointAt(0) ?? 0) - value - 1)))
      value += 1;
    return String(value % 10);
  };
  return typed
    .normalize("NFKC")
    .replace(/\p{Nd}/gu, toAscii)
    .replace(/[\s\p{Pd}]/gu, "")
    .toLowerCase();
}
