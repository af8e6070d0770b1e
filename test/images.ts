import { crc32, deflateSync } from "node:zlib";

/** What the metadata of these images holds, and a served picture must not. */
export const LOCATION = "GPS 48.8584 N 2.2945 E";

function chunk(name, data) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** A grey PNG. `pixels` makes a row of the given length. */
export function png({
  width = 8,
  height = 8,
  pixels = (length) => Buffer.alloc(length),
  comment = "",
} = {}) {
  const header = Buffer.from("00000000000000000800000000", "hex");
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const rows = Array.from({ length: height }, () => [Buffer.alloc(1), pixels(width)]);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", header),
    ...(comment ? [chunk("tEXt", Buffer.from(`Comment\0${comment}`))] : []),
    chunk("IDAT", deflateSync(Buffer.concat(rows.flat()))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

export function jpegSegment(marker, data) {
  const length = data.length + 2;
  return Buffer.concat([Buffer.from([0xff, marker, length >> 8, length % 256]), data]);
}

/** `jpeg` as a phone that is held upright saves it: to be turned right, and with a location. */
export function withExif(jpeg) {
  const turnRight = "45786966000049492a00080000000100120103000100000006000000" + "00000000";
  const exif = Buffer.concat([Buffer.from(turnRight, "hex"), Buffer.from(LOCATION)]);
  return Buffer.concat([jpeg.subarray(0, 2), jpegSegment(0xe1, exif), jpeg.subarray(2)]);
}
