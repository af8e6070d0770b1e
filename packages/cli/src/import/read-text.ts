import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";

const BYTE_ORDER_MARKS = { efbbbf: "utf-8", fffe: "utf-16le", feff: "utf-16be" };

/** The file's content, unpacked if it is gzipped. */
async function* readBytes(file: string): AsyncGenerator<Buffer> {
  const [head] = (await createReadStream(file, { end: 1 }).toArray()) as Buffer[];
  if (head?.toString("hex") !== "1f8b") return yield* createReadStream(file);
  try {
    yield* pipeline(createReadStream(file), createGunzip(), () => {});
  } catch (cause) {
    throw new Error(`${file} is a gzip file that is cut off or damaged. Download it again.`, {
      cause,
    });
  }
}

/** The file's text, in `encoding` unless it starts with a byte-order mark. */
export async function* readText(file: string, encoding: string): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  function decode(bytes?: Buffer): string {
    const marked = Object.entries(BYTE_ORDER_MARKS).find(([mark]) =>
      bytes?.toString("hex", 0, 3).startsWith(mark),
    );
    // It drops the mark, and throws rather than put U+FFFD in somebody's name.
    decoder ??= new TextDecoder(marked?.[1] ?? encoding, { fatal: true, ignoreBOM: false });
    try {
      const text = decoder.decode(bytes, { stream: !!bytes });
      // UTF-16 without its mark can be valid UTF-8, with a zero byte beside each letter.
      if (!text.includes("\0")) return text;
    } catch {}
    throw new Error(
      `${file} is not ${decoder.encoding} text, so nothing was imported.
Save it as "CSV UTF-8", or name its encoding: --encoding windows-1252 for Excel in Western Europe and the Americas, or another, such as windows-1250, windows-1251, macintosh or utf-16le.
A workbook or a zip archive must be saved as CSV first.`,
    );
  }
  for await (const bytes of readBytes(file)) yield decode(bytes);
  yield decode();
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
