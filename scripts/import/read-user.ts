import type { ZodType } from "zod";
import { emailField, nameField, normalizeEmail } from "#server/auth/fields.ts";
import { markAsImported } from "#server/auth/passwords.ts";
import { readFields } from "./columns.ts";
import { type DateOrder, readDate } from "./read-date.ts";

export interface ImportedUser {
  email: string;
  name: string | null;
  passwordHash: string | null;
  verifiedAt: number | null;
  isBanned: boolean;
  createdAt: number;
}

// Spreadsheets save TRUE and FALSE in their own language.
const YES = /^(true|t|yes|y|1(\.0+)?|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const NO = /^(false|f|no|n|0(\.0+)?|falsch|faux|falso|onwaar)$/i;

function validate<T>(field: ZodType<T>, value: string): T {
  const result = field.safeParse(value);
  if (!result.success)
    throw new Error(`"${value.slice(0, 80)}": ${result.error.issues[0]?.message}`);
  return result.data;
}

function readHash(hash: string): string {
  // The value stays out of the message: it might be a password.
  const [, rounds] = /^\$2[aby]\$(\d\d)\$[./A-Za-z\d]{53}$/.exec(hash) ?? [];
  if (!rounds)
    throw new Error("the password is not a bcrypt hash ($2a$, $2b$ or $2y$, 60 characters)");
  if (Number(rounds) < 4 || Number(rounds) > 16)
    throw new Error(`the hash has ${rounds} rounds, and 4 to 16 are supported`);
  return markAsImported(hash);
}

function readMetadataName(json = "{}"): string | undefined {
  try {
    const metadata = JSON.parse(json) as Record<string, unknown>;
    return [metadata.full_name, metadata.name].find((name) => typeof name === "string");
  } catch {
    throw new Error("the metadata is not valid JSON");
  }
}

/** When a flag or a date says that something became true, or null. */
function readSince(field: string, text: string | undefined, dateOrder?: DateOrder): number | null {
  if (!text || NO.test(text)) return null;
  if (YES.test(text)) return Date.now();
  if (!/\d/.test(text))
    throw new Error(`${field} is "${text}", which is neither true, false nor a date`);
  return readDate(text, dateOrder);
}

/** Throws the cause, as the rest of a sentence, if the row cannot be imported. */
export function readUser(cells: [string, unknown][], dateOrder?: DateOrder): ImportedUser {
  const fields = readFields(cells);
  if (!fields.email) throw new Error("it has no email address");
  if (fields.deletedAt && !NO.test(fields.deletedAt)) throw new Error("the user was deleted");
  const email = validate(emailField, fields.email);
  const name =
    fields.name ??
    readMetadataName(fields.metadata) ??
    [fields.firstName, fields.lastName].join(" ");
  if (/^[[{]"/.test(name)) throw new Error("the name is not plain text");
  const isListed = fields.verifiedAddresses
    ?.split(/[\s|,;"[\]]+/)
    .some((it) => normalizeEmail(it) === email);
  const isBannedNow =
    fields.bannedUntil === "infinity" ||
    (readSince("banned until", fields.bannedUntil, dateOrder) ?? 0) > Date.now();
  return {
    email,
    name: validate(nameField, name),
    passwordHash: fields.hash ? readHash(fields.hash) : null,
    verifiedAt: isListed ? Date.now() : readSince("verified", fields.verified, dateOrder),
    isBanned: isBannedNow || readSince("banned", fields.banned, dateOrder) !== null,
    createdAt: fields.createdAt ? readDate(fields.createdAt, dateOrder) : Date.now(),
  };
}
