import { expect, test } from "vitest";
import { jpegSegment, LOCATION, png, withExif } from "#test/images.ts";
import { cleanImage, imageType } from "../image.ts";

const hex = (text) => Buffer.from(text, "hex");
const location = Buffer.from(LOCATION);
const frame = jpegSegment(0xc2, hex("080002000301011100"));
// With an escaped 0xff and a restart marker, neither of which ends it.
const scan = Buffer.concat([jpegSegment(0xda, hex("010100003f00")), hex("12ff0034ffd056")]);
const jpegOf = (...parts) => Buffer.concat([hex("ffd8"), ...parts, hex("ffd9")]);
const jpeg = jpegOf(frame, scan, scan);

test("a PNG loses its text, and what follows its end", () => {
  const file = Buffer.concat([png({ width: 3, height: 2, comment: LOCATION }), location]);
  expect(cleanImage(file)).toEqual({ bytes: png({ width: 3, height: 2 }), width: 3, height: 2 });
  expect(imageType(file)).toBe("image/png");
});

test("a JPEG loses its metadata, between its scans and after its end too", () => {
  const [xmp, iptc, comment] = [0xe1, 0xed, 0xfe].map((it) => jpegSegment(it, location));
  const file = Buffer.concat([jpegOf(xmp, hex("ff"), iptc, frame, scan, comment, scan), location]);
  expect(cleanImage(file)).toEqual({ bytes: jpeg, width: 3, height: 2 });
  expect(imageType(file)).toBe("image/jpeg");
});

test("of a JPEG's Exif, only the orientation stays", () => {
  const { bytes } = cleanImage(withExif(jpeg));
  expect(bytes.includes(LOCATION)).toBe(false);
  expect(bytes.toString("hex")).toContain("01120003000000010006");
  expect(cleanImage(bytes).bytes).toEqual(bytes);
});

test("a file that is cut off anywhere, or has no pixels, is no image", () => {
  for (const file of [png(), withExif(jpeg)])
    for (let length = 0; length < file.length; length += 1)
      expect(cleanImage(file.subarray(0, length)), String(length)).toBeUndefined();
  expect(cleanImage(jpegOf(frame))).toBeUndefined();
  expect(cleanImage(jpegOf(hex("ffe10000"), scan))).toBeUndefined();
});
