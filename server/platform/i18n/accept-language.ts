// Picks the offered language that best fits a request's Accept-Language header.

/** With its likely script and region filled in: zh-TW is zh-Hant-TW. Norwegian has two codes. */
function complete(tag: string): Intl.Locale[] {
  try {
    return [
      new Intl.Locale(
        tag
          .trim()
          .replace(/[.@].*/, "")
          .replaceAll("_", "-")
          .replace(/^no\b/i, "nb"),
      ).maximize(),
    ];
  } catch {
    return [];
  }
}

/** The reader's own region first, then a group of countries such as es-419, then the general form. */
function distance(tag: string, wish: Intl.Locale): number {
  const { region } = new Intl.Locale(tag);
  if (complete(tag)[0]?.region === wish.region) return region ? 0 : 1;
  return /\d/.test(region ?? "") ? 2 : region ? 4 : 3;
}

export function findAccepted(header: string, offered: string[]): string | undefined {
  const wishes = header
    .split(",", 20)
    .map((wish) => wish.split(/\s*;\s*q=/i))
    .map(([tag = "", weight = "1"]) => ({ tag, weight: Number(weight) }))
    .filter(({ weight }) => weight > 0)
    .toSorted((a, b) => b.weight - a.weight);
  let inOtherScript: string | undefined;
  for (const { tag } of wishes) {
    if (offered.includes(tag)) return tag;
    for (const wish of complete(tag)) {
      const same = offered.filter((it) => complete(it)[0]?.language === wish.language);
      const [best] = same
        .filter((it) => complete(it)[0]?.script === wish.script)
        .toSorted((a, b) => distance(a, wish) - distance(b, wish));
      if (best) return best;
      inOtherScript ??= same[0];
    }
  }
  return inOtherScript;
}
