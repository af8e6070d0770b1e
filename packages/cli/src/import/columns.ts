/** What each field is called here, and in other systems' exports. */
const NAMES = {
  id: ["id", "localid", "pk"],
  userId: ["userid", "identityid"],
  email: ["email", "emailaddress", "primaryemailaddress"],
  identifiers: ["identifiers"],
  name: ["name", "fullname", "displayname"],
  firstName: ["firstname", "givenname"],
  lastName: ["lastname", "familyname"],
  metadata: ["rawusermetadata", "usermetadata"],
  appMetadata: ["rawappmetadata"],
  hash: ["passwordhash", "encryptedpassword", "passworddigest", "hash", "bcrypthash", "password"],
  hasher: ["passwordhasher"],
  salt: ["salt"],
  verified: ["verified", "emailverified", "isverified", "emailverifiedat", "emailconfirmedat"],
  confirmedAt: ["confirmedat"],
  verifiedAddresses: ["verifiedemailaddresses"],
  createdAt: ["createdat", "created", "datejoined"],
  banned: ["banned", "isbanned", "blocked", "disabled", "locked", "lockedat", "bannedat"],
  active: ["isactive"],
  bannedUntil: ["banneduntil"],
  banExpires: ["banexpires"],
  deletedAt: ["deletedat"],
  anonymous: ["isanonymous"],
  totp: ["totpsecret", "otpsecret", "twofactorsecret"],
  hasSecondFactor: ["twofactorenabled", "otprequiredforlogin"],
  provider: ["provider"],
  providerId: ["providerid"],
  subject: ["accountid", "provideraccountid", "uid"],
  identities: ["identities", "provideruserinfo"],
  googleId: ["googleid"],
  githubId: ["githubid"],
  /** What `users:export` writes for all that only this app understands. */
  own: ["cruzstarter"],
};

// Spreadsheets save TRUE and FALSE in their own language.
export const YES = /^(true|t|yes|y|1(\.0+)?|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
export const NO = /^(false|f|no|n|0(\.0+)?|falsch|faux|falso|onwaar)$/i;

export type Field = keyof typeof NAMES;
export type Fields = Partial<Record<Field, string>>;
export type Cells = [column: string, value: unknown][];

/** One record of the file, or why it could not be read. */
export type SourceRow = { line: number } & ({ cells: [string, unknown][] } | { problem: string });

/** "Email Verified", "email_verified" and "emailVerified" are one name. */
export function simplify(column: string): string {
  return column
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, "");
}

/** Remembers each answer, since every row asks about the same columns. */
export function byColumn<T>(work: (column: string) => T): (column: string) => T {
  const known = new Map<string, T>();
  return (column) => (known.has(column) ? known : known.set(column, work(column))).get(column) as T;
}

export const fieldOf = byColumn((column) =>
  (Object.keys(NAMES) as Field[]).find((field) => NAMES[field].includes(simplify(column))),
);

/** A cell that holds JSON. */
export function parseCell<T>(what: string, json: string | undefined, blank: T): T {
  try {
    const value: unknown = json ? JSON.parse(json) : blank;
    if (value?.constructor === (blank as object).constructor) return value as T;
  } catch {}
  throw new Error(`the ${what} is not valid JSON`);
}

export function toText(value: unknown): string {
  // Auth0's password export wraps its dates in { $date }, and its ids in { $oid }.
  const { $date, $oid } = (value ?? {}) as { $date?: unknown; $oid?: string };
  const plain = $date ?? ($oid && `auth0|${$oid}`) ?? value ?? "";
  const text = typeof plain === "string" ? plain.trim() : JSON.stringify(plain);
  return /^(NULL|null|\\N)$/.test(text) ? "" : text;
}

/** Spreadsheets and data frames treat an id of digits as a number. */
export function toId(text: string): string {
  if (/^\d([.,]\d+)?e\+\d+$/i.test(text))
    throw new Error(`a spreadsheet has rounded the id ${text}. Use the original export`);
  return text.replace(/^(\d+)\.0$/, "$1");
}

/** The row's non-blank fields as text. */
export function readFields(cells: [string, unknown][]): Partial<Record<Field, string>> {
  const fields: Partial<Record<Field, string>> = {};
  // Auth0's CSV starts each text with an apostrophe, to keep spreadsheets from running it.
  const isQuoted = cells.some(
    ([column, value]) => toText(value).startsWith("'") && fieldOf(column) === "email",
  );
  for (const [column, value] of cells) {
    const field = fieldOf(column);
    const text = toText(value).slice(isQuoted && toText(value).startsWith("'") ? 1 : 0);
    if (!field || !text) continue;
    // Any one of several columns can ban.
    if (field === "banned" && fields.banned && (NO.test(text) || !NO.test(fields.banned))) continue;
    if (field !== "banned" && (fields[field] ?? text) !== text)
      throw new Error(`two columns give different values for ${field}`);
    fields[field] = text;
  }
  return fields;
}
