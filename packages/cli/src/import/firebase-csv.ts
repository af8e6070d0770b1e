// Firebase's CSV has no header, so each column is known by its position.
import { NO, type SourceRow, YES } from "./columns.ts";

const COLUMNS = {
  localId: 0,
  email: 1,
  emailVerified: 2,
  passwordHash: 3,
  salt: 4,
  displayName: 5,
  createdAt: 23,
  disabled: 26,
};
const CLAIMS = 27;
const PROVIDERS = {
  "google.com": 7,
  "facebook.com": 11,
  "twitter.com": 15,
  "github.com": 19,
  "apple.com": 28,
  "microsoft.com": 32,
  "gc.apple.com": 36,
  "playgames.google.com": 40,
  "linkedin.com": 44,
  "yahoo.com": 48,
};

export function isFirebaseRow(cells: string[]): boolean {
  const values = cells.map((it) => it.replaceAll('"', "").trim());
  // A quoted delimiter moves the time along, and a spreadsheet may have formatted it.
  const rest = values
    .slice(COLUMNS.createdAt)
    .join("")
    .replace(/[\s.,]/g, "");
  const hasTime = /1\d{12}|\de\+12/i.test(rest);
  return hasTime && /^(true|false)$/i.test(values[COLUMNS.emailVerified] ?? "");
}

export function toFirebaseRow(values: string[], line: number): SourceRow {
  const [createdAt, disabled] = [values[COLUMNS.createdAt], values[COLUMNS.disabled]?.trim()];
  // With its columns out of place, a disabled user would come in as enabled.
  if (
    !createdAt?.trim() ||
    disabled === undefined ||
    (disabled && !YES.test(disabled) && !NO.test(disabled))
  )
    return {
      line,
      problem:
        "it lacks Firebase's creation time in column 24, or its disabled flag in column 27. A line break or a comma in a name does that. Export as JSON",
    };
  // Older exports end with the custom claims, and do not quote the commas in them.
  const areClaimsWhole = /^(\{.*\})?$/s.test(values[CLAIMS]?.trim() ?? "");
  const links = Object.entries(PROVIDERS)
    .filter(([, at]) => at < CLAIMS || areClaimsWhole)
    .map(([providerId, at]) => ({ providerId, rawId: values[at]?.trim() }));
  const cells = Object.entries(COLUMNS).map(([name, at]): [string, unknown] => [name, values[at]]);
  return { line, cells: [...cells, ["providerUserInfo", links]] };
}
