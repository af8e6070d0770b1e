export type DateOrder = "dmy" | "mdy";

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
const TIME =
  /(?:T|,?\s+(?:at\s+)?)(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([ap]m)?\s*(?:z|utc|gmt)?\s*(?:([+-])(\d\d):?(\d\d)?)?$/i;
const EXCEL_DAY_OF_1970 = 25_569;

function readNumber(text: string): number {
  const number = Number(text.replace(",", "."));
  const digits = text.search(/[.,]|$/);
  if (digits === 5) return Math.round((number - EXCEL_DAY_OF_1970) * 86_400) * 1000;
  if (digits === 9 || digits === 10) return number * 1000;
  return digits === 12 || digits === 13 ? number : Number.NaN;
}

function readDay(text: string, order: DateOrder | undefined): string[] {
  const compact = /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1);
  const parts =
    compact ??
    text
      .replace(/^(mon|tue|wed|thu|fri|sat|sun)\w*|(?<=\d)(st|nd|rd|th)/gi, "")
      .split(/[\s,./-]+/)
      .filter(Boolean);
  const [first = "", second = "", third = ""] = parts;
  const monthOf = (word: string) =>
    String(
      word.length > 2
        ? MONTHS.findIndex((name) => name.startsWith(word.toLowerCase())) + 1 || word
        : word,
    );
  if (parts.length !== 3) return [];
  if (/^\d{4}$/.test(first)) return [first, monthOf(second), third];
  const isMonthFirst = /\D/.test(first) || Number(second) > 12;
  const isDayFirst = /\D/.test(second) || Number(first) > 12 || Number(first) === Number(second);
  // Dots are written only where the day comes first.
  const chosen =
    /[a-z]/i.test(text) || !order
      ? (isMonthFirst && "mdy") || ((isDayFirst || text.includes(".")) && "dmy")
      : order;
  if (!chosen) throw new Error(`"${text}" is ambiguous: add --date-order dmy or --date-order mdy`);
  const year = third.length === 2 ? `${Number(third) < 70 ? 20 : 19}${third}` : third;
  return chosen === "mdy" ? [year, monthOf(first), second] : [year, monthOf(second), first];
}

function readWritten(text: string, order: DateOrder | undefined): number {
  const [
    ,
    hours = "0",
    minutes = "0",
    seconds = "0",
    half,
    sign,
    zoneHours = "0",
    zoneMinutes = "0",
  ] = TIME.exec(text) ?? [];
  const [year = Number.NaN, month = 0, day = 0] = readDay(text.replace(TIME, ""), order).map(
    Number,
  );
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  const date = new Date(Date.UTC(year, month - 1, day, hour, Number(minutes)));
  // Date.UTC would roll 31 February over into March.
  if (year < 1970 || date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day)
    return Number.NaN;
  const offsetMinutes = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes));
  return date.getTime() + Number(seconds.replace(",", ".")) * 1000 - offsetMinutes * 60_000;
}

/** Milliseconds since 1970. A time with no zone is UTC. */
export function readDate(text: string, order?: DateOrder): number {
  const isNumber = /^\d+([.,]\d+)?$/.test(text) && !/^\d{8}$/.test(text);
  const time = isNumber ? readNumber(text) : readWritten(text, order);
  if (Number.isNaN(time))
    throw new Error(`"${text}" is not a date: write it like 2024-01-31T12:00:00Z`);
  return Math.floor(time);
}
