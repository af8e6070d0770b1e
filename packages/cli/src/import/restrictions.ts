import { byColumn, type Cells, fieldOf, NO, toText } from "./columns.ts";

/** What kept people out of the old system, and has no place here. */
export type Restriction = "lock" | "second factor";
export type Doubt = [kind: Restriction, column: string];

const FACTOR =
  /\b(2 ?fa|mfa|t?otp|tfa|factors?|multifactor|twofactor|authenticator|authy|backup codes?)\b|2 ?fa/;
const LOCK =
  /\b(bans?|banned|blocked|block|lock|locked|lockout|suspended|suspension|disabled|deactivated|inactive|frozen|archived|discarded|deleted|restricted|revoked|expired|account expires)\b/;
const PERMIT = /^(is |account |user |login )?(active|enabled|approved|activated)$/;
const STATUS = /^(account |user )?(status|state|access)$/;
const HARMLESS = /\b(reason|version|token|count|by)\b/;
const GOOD_STATUS = /^(active|enabled|ok|normal|verified|confirmed|approved|granted|full)$/i;

const isSet = (text: string) => !NO.test(text) && !/^(|\[\]|\{\}|none|off)$/i.test(text);

/** For a column that we do not know: what it looks like, and which of its values restrict. */
export const ruleOf = byColumn((column): [Restriction, (text: string) => boolean] | undefined => {
  const words = column
    .replace(/(?<=[a-z])(?=[A-Z])|[^\p{L}\d]+/gu, " ")
    .toLowerCase()
    .trim();
  if (fieldOf(column) || HARMLESS.test(words)) return undefined;
  if (FACTOR.test(words)) return ["second factor", isSet];
  if (LOCK.test(words)) return ["lock", isSet];
  if (PERMIT.test(words)) return ["lock", (text) => NO.test(text)];
  if (STATUS.test(words)) return ["lock", (text) => !!text && !GOOD_STATUS.test(text)];
  return undefined;
});

export function findDoubts(cells: Cells): Doubt[] {
  return cells.flatMap(([column, value]): Doubt[] => {
    const [kind, restricts] = ruleOf(column) ?? [];
    return kind && restricts?.(toText(value).replace(/^'/, "")) ? [[kind, column]] : [];
  });
}
