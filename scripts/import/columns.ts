/** What each field is called here, and in the exports of Supabase, Clerk and Auth0. */
const NAMES = {
  email: ["email", "emailaddress", "primaryemailaddress"],
  name: ["name", "fullname", "displayname"],
  firstName: ["firstname", "givenname"],
  lastName: ["lastname", "familyname"],
  metadata: ["rawusermetadata", "usermetadata"],
  hash: ["passwordhash", "encryptedpassword", "passworddigest", "hash", "bcrypthash", "password"],
  verified: ["verified", "emailverified", "isverified", "emailverifiedat", "emailconfirmedat"],
  verifiedAddresses: ["verifiedemailaddresses"],
  createdAt: ["createdat", "created"],
  banned: ["banned", "isbanned", "blocked"],
  bannedUntil: ["banneduntil"],
  deletedAt: ["deletedat"],
};

export type Field = keyof typeof NAMES;

/** One record of the file, or why it could not be read. */
export type SourceRow = { line: number } & ({ cells: [string, unknown][] } | { problem: string });

/** "Email Verified", "email_verified" and "emailVerified" are one name. */
function simplify(column: string): string {
  return column
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, "");
}

export function fieldOf(column: string): Field | undefined {
  const name = simplify(column);
  return (Object.keys(NAMES) as Field[]).find((field) => NAMES[field].includes(name));
}

function toText(value: unknown): string {
  // Auth0's password export wraps its dates in { $date }.
  const plain = (value as { $date?: unknown } | null)?.$date ?? value ?? "";
  const text = typeof plain === "string" ? plain.trim() : JSON.stringify(plain);
  return /^(NULL|null|\\N)$/.test(text) ? "" : text;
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
    if ((fields[field] ?? text) !== text)
      throw new Error(`two columns give different values for ${field}`);
    fields[field] = text;
  }
  return fields;
}
