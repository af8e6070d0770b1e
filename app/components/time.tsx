import type { ReactNode } from "react";
import { useHydrated } from "#app/lib/render/use-hydrated.ts";
import { currentLocale } from "#messages/words.ts";

// Making a formatter takes far longer than using one.
const formatters = new Map<string, Intl.DateTimeFormat>();

/** A browser may report a language or a time zone that its own `Intl` rejects, such as "en-US@posix". */
function createFormatter(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat(locale, options);
  } catch {
    const timeZoneName = options.hour && "short";
    return new Intl.DateTimeFormat(currentLocale(), { ...options, timeZone: "UTC", timeZoneName });
  }
}

function format(date: Date, ...how: [string, Intl.DateTimeFormatOptions]): string {
  const key = JSON.stringify(how);
  const formatter = formatters.get(key) ?? createFormatter(...how);
  formatters.set(key, formatter);
  return Number.isNaN(date.getTime()) ? String(date) : formatter.format(date);
}

/** In the page's language, and in the reader's own zone and region once the browser can say what they are. */
export function Time({ iso, isDay }: { iso: string; isDay?: boolean }): ReactNode {
  const [locale, isHydrated] = [currentLocale(), useHydrated()];
  const regional = isHydrated && navigator.languages?.find((it) => it?.startsWith(`${locale}-`));
  const text = format(new Date(iso), regional || locale, {
    year: "numeric",
    month: "short",
    day: "numeric",
    ...(!isDay && {
      hour: "numeric",
      minute: "2-digit",
      timeZoneName: isHydrated ? undefined : "short",
    }),
    // A date with no time is the same day everywhere.
    timeZone: isHydrated && iso.includes("T") ? undefined : "UTC",
  });
  // The server's and the browser's tables of formats may differ.
  return (
    <time key={String(isHydrated)} dateTime={iso} suppressHydrationWarning>
      {text}
    </time>
  );
}
