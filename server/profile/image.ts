// Recognises a PNG or a JPEG by its content, and removes its metadata, such as a GPS position.

export interface Image {
  bytes: Buffer;
  width: number;
  height: number;
}

const PNG = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");
const JPEG = Buffer.from("ffd8ff", "hex");

const startsWith = (bytes: Buffer, start: Buffer) => bytes.subarray(0, start.length).equals(start);

export function imageType(bytes: Buffer): "image/png" | "image/jpeg" {
  return startsWith(bytes, PNG) ? "image/png" : "image/jpeg";
}

/** The chunks that hold pixels and colours. */
const PNG_CHUNKS = /^(IHDR|PLTE|tRNS|gAMA|cHRM|sRGB|iCCP|IDAT|IEND)$/;

function cleanPng(file: Buffer): Image | undefined {
  const kept = [file.subarray(0, 8)];
  let hasPixels = false;
  for (let at = 8; at + 12 <= file.length;) {
    const name = file.toString("latin1", at + 4, at + 8);
    const end = at + 12 + file.readUInt32BE(at);
    if (PNG_CHUNKS.test(name)) kept.push(file.subarray(at, end));
    hasPixels ||= name === "IDAT";
    if (name === "IEND" && hasPixels) {
      const [width, height] = [file.readUInt32BE(16), file.readUInt32BE(20)];
      return { bytes: Buffer.concat(kept), width, height };
    }
    at = end;
  }
  return undefined;
}

const [SCAN, END, EXIF] = [0xda, 0xd9, 0xe1];
/** The baseline, extended and progressive frames, which are those that browsers read. */
const FRAMES = [0xc0, 0xc1, 0xc2];
/** Huffman tables, quantisation tables, the restart interval and Adobe's colour transform. */
const TABLES = [0xc4, 0xdb, 0xdd, 0xee];

/** A new Exif segment that says only which way is up. Without it a phone's photo lies on its side. */
function keepOrientation(exif: Buffer): Buffer {
  const [, big, little] =
    /0112000300000001000([1-8])|12010300010000000([1-8])/.exec(exif.toString("hex")) ?? [];
  const turn = big ?? little;
  const header = "ffe100224578696600004d4d002a000000080001";
  return Buffer.from(turn ? `${header}0112000300000001000${turn}000000000000` : "", "hex");
}

/** A scan has no length. It ends at the first marker that is not an escape or a restart. */
function endOfScan(file: Buffer, from: number): number {
  for (let at = file.indexOf(0xff, from); at >= 0; at = file.indexOf(0xff, at + 1)) {
    const next = file[at + 1] ?? 0;
    if (next !== 0 && (next < 0xd0 || next > 0xd7)) return at;
  }
  return file.length;
}

function cleanJpeg(file: Buffer): Image | undefined {
  const kept = [file.subarray(0, 2)];
  let size: Omit<Image, "bytes"> | undefined;
  let hasPixels = false;
  for (let at = 2; file[at] === 0xff;) {
    // Any marker may be padded.
    while (file[at + 1] === 0xff) at += 1;
    const marker = file[at + 1] ?? 0;
    if (marker === END && size && hasPixels)
      return { bytes: Buffer.concat([...kept, file.subarray(at, at + 2)]), ...size };
    if (at + 4 > file.length) break;
    const end = at + 2 + file.readUInt16BE(at + 2);
    const segment = file.subarray(at, marker === SCAN ? endOfScan(file, end) : end);
    const isColorProfile = marker === 0xe2 && segment.includes("ICC_PROFILE");
    if (FRAMES.includes(marker) && segment.length > 9)
      size ??= { height: segment.readUInt16BE(5), width: segment.readUInt16BE(7) };
    hasPixels ||= marker === SCAN;
    if (marker === EXIF) kept.push(keepOrientation(segment));
    else if (isColorProfile || [SCAN, ...FRAMES, ...TABLES].includes(marker)) kept.push(segment);
    at += segment.length;
  }
  return undefined;
}

/** Only what a browser needs to draw `file`, or undefined if it is not a whole PNG or JPEG. */
export function cleanImage(file: Buffer): Image | undefined {
  if (startsWith(file, PNG)) return cleanPng(file);
  return startsWith(file, JPEG) ? cleanJpeg(file) : undefined;
}
