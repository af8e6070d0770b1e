import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";

class DamagedGzip extends Error {}

/** The file's content, unpacked if it is gzipped. */
async function* readBytes(file: string): AsyncGenerator<Buffer> {
  const [head] = (await createReadStream(file, { end: 1 }).toArray()) as Buffer[];
  if (head?.toString("hex") !== "1f8b") return yield* createReadStream(file);
  try {
    yield* pipeline(createReadStream(file), createGunzip(), () => {});
  } catch (cause) {
    throw new DamagedGzip(`${file} is a gzip file that is cut off or damaged. Download it again.`, {
      cause,
    });
  }
}

export async function* readText(file: string, encoding: string): AsyncGenerator<string> {
  // It drops a byte-order mark, and throws rather than put U+FFFD in somebody's name.
  const decoder = new TextDecoder(encoding, { fatal: true });
  for await (const bytes of readBytes(file)) yield decoder.decode(bytes, { stream: true });
  yield decoder.decode();
}

/** Lines with their numbers, however they end. */
export async function* readLines(file: string, encoding: string): AsyncGenerator<[string, number]> {
  let rest = "";
  let number = 0;
  for await (const text of readText(file, encoding)) {
    const lines = (rest + text).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop() ?? "";
    for (const line of lines) yield [line, ++number];
  }
  yield [rest, number + 1];
}

export async function isValid(file: string, encoding: string): Promise<boolean> {
  const text = readText(file, encoding);
  try {
    while (!(await text.next()).done);
    return true;
  } catch (error) {
    if (error instanceof DamagedGzip) throw error;
    return false;
  }
}

/** A legacy file can be read without being told its code page only where the likely ones agree. */
async function requireOneReading(file: string): Promise<void> {
  const central = readLines(file, "windows-1250");
  for await (const [line, number] of readLines(file, "windows-1252")) {
    const [otherReading] = (await central.next()).value as [string];
    // A run of such letters is Cyrillic, Greek or Asian, and the capitals are a Mac's small letters.
    const isWestern = !/\P{ASCII}{3}|[\u0080-\u00bfŠŽšž‡ˆ‰‹›„‚†…•™]/u.test(line);
    if (line === otherReading && isWestern) continue;
    const word = /[^\s,;"]*\P{ASCII}[^\s,;"]*/u.exec(line)?.[0];
    throw new Error(
      `The file is not UTF-8, and its code page is ambiguous. As windows-1252, line ${number} has "${word}".
If that is right, add --encoding windows-1252. If not, name another, such as windows-1250, windows-1251 or macintosh.`,
    );
  }
}

export async function detectEncoding(file: string): Promise<string> {
  let start = "";
  for await (const bytes of readBytes(file)) {
    start = bytes.toString("hex", 0, 4);
    break;
  }
  if (/^(504b0304|d0cf11e0|1f8b)/.test(start))
    throw new Error("This is a workbook or an archive. Save the users as CSV.");
  if (/^(fffe0000|0000feff)/.test(start)) throw new Error("The file is UTF-32. Save it as UTF-8.");
  if (/^(fffe|..00)/.test(start)) return "utf-16le";
  if (/^(feff|00)/.test(start)) return "utf-16be";
  if (start.startsWith("efbbbf") || (await isValid(file, "utf-8"))) return "utf-8";
  await requireOneReading(file);
  return "windows-1252";
}
