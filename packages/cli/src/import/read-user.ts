import type { ZodType } from "zod";
import { fromApp } from "../lib/app.ts";
import {
  type Cells,
  fieldOf,
  type Fields,
  NO,
  parseCell,
  readFields,
  toId,
  toText,
  YES,
} from "./columns.ts";
import type { OwnData } from "./own-format.ts";
import { type DateOrder, readDate } from "./read-date.ts";
import { type FirebaseParameters, readHash } from "./read-hash.ts";
import { type Link, readLinks } from "./read-links.ts";
import { type Doubt, findDoubts } from "./restrictions.ts";

const { emailField, nameField, normalizeEmail } = await fromApp(
  "fields",
  "emailField",
  "nameField",
  "normalizeEmail",
);

/** What another table, such as one of providers' accounts, can add to a user. */
export interface Details {
  name: string | null;
  passwordHash: string | null;
  /** Set for a hash that is not bcrypt, or cannot be used. */
  hashKind?: string;
  totpSecret?: string;
  links?: Link[];
  doubts?: Doubt[];
}

export interface ImportedUser extends Details {
  email: string;
  verifiedAt: number | null;
  isBanned: boolean;
  createdAt: number;
  /** The ids that they had, the main one first. */
  oldIds?: string[];
  own?: OwnData;
}

function validate<T>(field: ZodType<T>, value: string): T {
  const result = field.safeParse(value);
  if (!result.success)
    throw new Error(`"${value.slice(0, 80)}": ${result.error.issues[0]?.message}`);
  return result.data;
}

/** When a flag or a date says that something became true, or null. */
function readSince(field: string, text: string | undefined, dateOrder?: DateOrder): number | null {
  if (!text || NO.test(text)) return null;
  if (YES.test(text)) return Date.now();
  if (!/\d/.test(text))
    throw new Error(`${field} is "${text}", which is neither true, false nor a date`);
  return readDate(text, dateOrder);
}

const unlessEmpty = <T>(list: T[]) => (list.length > 0 ? list : undefined);

function readName(fields: Fields): string | null {
  const metadata = parseCell<Record<string, unknown>>("metadata", fields.metadata, {});
  const name = [
    fields.name,
    metadata.full_name,
    metadata.name,
    metadata.display_name,
    [fields.firstName ?? metadata.first_name, fields.lastName ?? metadata.last_name].join(" "),
    // Auth0 fills the name with the address.
  ].find((it): it is string => typeof it === "string" && it !== fields.email);
  if (/^[[{]"/.test(name ?? "")) throw new Error("the name is not plain text");
  return validate(nameField, name ?? "");
}

/** A secret that any authenticator app would take, with the usual six digits and 30 seconds. */
function readTotp(text = ""): string | undefined {
  const isUsual = !/algorithm=(?!sha1)|digits=(?!6)|period=(?!30)/i.test(text);
  const secret = (/^otpauth:\/\/totp.*[?&]secret=(\w+)/.exec(text)?.[1] ?? text).replace(
    /[ =]/g,
    "",
  );
  return isUsual && /^([A-Z2-7]{16,128}|[a-z2-7]{16,128})$/.test(secret)
    ? secret.toUpperCase()
    : undefined;
}

export function readDetails(
  cells: Cells,
  firebase?: FirebaseParameters,
  fields = readFields(cells),
): Details {
  const hash = readHash(fields, firebase);
  const isOff = NO.test(fields.hasSecondFactor ?? "");
  const totpSecret = isOff ? undefined : readTotp(fields.totp);
  const lost = cells.filter(
    ([column, value]) => /^(totp|hasSecondFactor)$/.test(fieldOf(column) ?? "") && toText(value),
  );
  const doubts = [
    ...findDoubts(cells),
    ...(isOff || totpSecret ? [] : lost).map(([column]): Doubt => ["second factor", column]),
  ];
  return {
    name: readName(fields),
    passwordHash: hash?.stored ?? null,
    hashKind: hash?.kind === "bcrypt" ? undefined : hash?.kind,
    totpSecret,
    links: unlessEmpty(readLinks(fields)),
    doubts: unlessEmpty(doubts),
  };
}

function readIsBanned(fields: Fields, dateOrder?: DateOrder): boolean {
  const isToCome = (text?: string) =>
    text === "infinity" || (readSince("banned until", text, dateOrder) ?? 0) > Date.now();
  const isFlagged = readSince("banned", fields.banned, dateOrder) !== null;
  return (
    (isFlagged && (!fields.banExpires || isToCome(fields.banExpires))) ||
    isToCome(fields.bannedUntil) ||
    (!!fields.active && readSince("active", fields.active, dateOrder) === null)
  );
}

/** Throws the cause, as the rest of a sentence, if the row cannot be imported. */
export function readUser(
  cells: Cells,
  dateOrder?: DateOrder,
  firebase?: FirebaseParameters,
): ImportedUser {
  const fields = readFields(cells);
  const identifier = parseCell<{ type: string; value: string; verified?: boolean }[]>(
    "list of identifiers",
    fields.identifiers,
    [],
  ).find((it) => it.type === "email" && it.value === (fields.email ?? it.value));
  const address = fields.email ?? identifier?.value;
  if (!address) throw new Error("it has no email address");
  if (fields.deletedAt && !NO.test(fields.deletedAt)) throw new Error("the user was deleted");
  if (YES.test(fields.anonymous ?? "")) throw new Error("the user is anonymous");
  const email = validate(emailField, address);
  const isListed =
    (!fields.verified && identifier?.verified) ||
    fields.verifiedAddresses?.split(/[\s|,;"[\]]+/).some((it) => normalizeEmail(it) === email);
  // Supabase has both, and its confirmed_at may be a phone's.
  const hasOwnColumn = cells.some(([column]) => fieldOf(column) === "verified");
  const verified = hasOwnColumn ? fields.verified : fields.confirmedAt;
  const oldId = fields.id ?? fields.userId;
  return {
    email,
    ...readDetails(cells, firebase, fields),
    verifiedAt: isListed ? Date.now() : readSince("verified", verified, dateOrder),
    isBanned: readIsBanned(fields, dateOrder),
    createdAt: fields.createdAt ? readDate(fields.createdAt, dateOrder) : Date.now(),
    oldIds: oldId ? [toId(oldId)] : undefined,
    own: fields.own ? parseCell<OwnData>("cruz_starter column", fields.own, {}) : undefined,
  };
}
