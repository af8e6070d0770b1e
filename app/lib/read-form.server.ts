import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { data } from "react-router";
import { m } from "#messages/platform/en.ts";
import { currentLocale } from "#messages/words.ts";
import { AppError, fieldError } from "#server/platform/errors.ts";

/** A file of a form, while it arrives. */
export interface IncomingFile {
  field: string;
  name: string;
  type: string;
  chunks: AsyncIterable<Uint8Array>;
}

/** It must read the chunks to their end. */
export type TakeFile = (file: IncomingFile) => Promise<void>;

const MAX_FILES = 20;
const MAX_FIELDS = 1000;
const MAX_FIELD_BYTES = 1024 * 1024;

const notAForm = () => data({ message: m.notAForm() }, 400);

function refuse(field: string, message: string): AppError {
  return fieldError("PAYLOAD_TOO_LARGE", "PAYLOAD_TOO_LARGE", field, message);
}

function describeSize(bytes: number): string {
  const [size, unit] = bytes < 2 ** 20 ? [bytes / 1024, "kilobyte"] : [bytes / 2 ** 20, "megabyte"];
  return Math.round(size).toLocaleString(currentLocale(), { style: "unit", unit });
}

async function readParts(request: Request, fields: URLSearchParams, takeFile: TakeFile) {
  const { Busboy } = await import("@fastify/busboy");
  const parser = new Busboy({
    headers: { "content-type": request.headers.get("Content-Type") ?? "" },
    limits: { files: MAX_FILES, fields: MAX_FIELDS, fieldSize: MAX_FIELD_BYTES },
  });
  const streams: Readable[] = [];
  let taking = Promise.resolve();
  let [lastFile, textBytes] = ["", 0];
  let failure: unknown;
  const fail = (error: unknown) => parser.destroy((failure ??= error) as Error);

  // Text is held in memory, however large a body the route allows.
  parser.on("field", (name, value, _isNameCut, isCut) => {
    textBytes += name.length + value.length;
    if (isCut || textBytes > MAX_FIELD_BYTES) fail(refuse(name, m.textTooLong()));
    else fields.append(name, value);
  });
  parser.on("file", (field, chunks, name, _encoding, type) => {
    // A file input that was left empty.
    if (!name) return void chunks.resume();
    lastFile = field;
    streams.push(chunks.on("error", () => {}));
    taking = taking
      .then(() => takeFile({ field, name, type, chunks }))
      .catch((error: unknown) => void fail(error));
  });
  parser.on("filesLimit", () => fail(refuse(lastFile, m.tooManyFiles({ max: MAX_FILES }))));
  parser.on("fieldsLimit", () => fail(notAForm()));

  await pipeline(request.body as unknown as AsyncIterable<Uint8Array>, parser).catch(
    (error: unknown) => {
      const maxBytes = error instanceof AppError && Number(error.data.maxBytes);
      if (maxBytes && lastFile)
        failure ??= refuse(lastFile, m.fileTooLarge({ size: describeSize(maxBytes) }));
      failure ??= maxBytes ? error : notAForm();
      for (const stream of streams) stream.destroy(new Error("The upload was cut off."));
    },
  );
  await taking;
  if (failure) throw failure;
}

/** Fills `fields` with a form's text, and hands each file to `takeFile` without holding it. */
export async function readForm(
  request: Request,
  fields: URLSearchParams,
  takeFile: TakeFile,
): Promise<void> {
  const type = request.headers.get("Content-Type") ?? "";
  if (request.body && /^multipart\/form-data.*boundary=./.test(type))
    return readParts(request, fields, takeFile);
  const form = await request.formData().catch((error: unknown) => {
    throw error instanceof AppError ? error : notAForm();
  });
  for (const [name, value] of form) if (typeof value === "string") fields.append(name, value);
}

/** A field that a script filled with JSON. The procedure checks its shape. */
export function readJson<T>(text: string): T {
  try {
    return JSON.parse(text) as T;
  } catch {
    throw data({ message: m.invalidJson() }, 400);
  }
}
