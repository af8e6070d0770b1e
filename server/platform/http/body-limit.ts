// Limits the size of request bodies.
import { unescape } from "node:querystring";
import type { ReadableStream as NodeStream } from "node:stream/web";
import type { AnyTRPCRouter } from "@trpc/server";
import { m } from "#messages/platform/en.ts";
import type { Config } from "../config.ts";
import { AppError } from "../errors.ts";

/** The limit for procedures that anyone can call, such as login and sign-up. */
export const AUTH_BODY_BYTES = 64 * 1024;
const AUTH_PATH = /^\/+(auth\/|api\/trpc\/+(.*,)?(auth|session|account)\.)/is;

const declaredLimits = new WeakMap<object, number>();

/** Gives a router's procedures their own limit, in place of `http.maxBodyBytes`. */
export function withBodyLimit<Router extends AnyTRPCRouter>(bytes: number, router: Router): Router {
  for (const procedure of Object.values<object>(router._def.procedures))
    if (!declaredLimits.has(procedure)) declaredLimits.set(procedure, bytes);
  return router;
}

/** The limit for the calls in `path`. A batch has the lowest of its calls'. */
export function findApiLimit(router: AnyTRPCRouter, path: string, config: Config): number {
  const procedures = router._def.procedures as Record<string, object>;
  const limits = unescape(path)
    .replace(/^\/+|\/+$/g, "")
    .split(",")
    .map((name) => declaredLimits.get(procedures[name] ?? {}) ?? config.http.maxBodyBytes);
  return Math.min(...limits);
}

function tooLarge(maxBytes: number): AppError {
  const message = m.bodyTooLarge({ maxBytes });
  return new AppError("PAYLOAD_TOO_LARGE", "PAYLOAD_TOO_LARGE", message, { maxBytes });
}

export function isTooLarge(error: unknown): error is AppError {
  return error instanceof AppError && error.reason === "PAYLOAD_TOO_LARGE";
}

/** Whether a browser will show the answer as a page. */
export const wantsPage = ({ headers }: Request): boolean =>
  !!headers.get("Accept")?.includes("text/html");

async function requireStatedLength(request: Request, maxBytes: number): Promise<void> {
  if (!(Number(request.headers.get("Content-Length")) > maxBytes)) return;
  // A browser that is still sending shows a broken connection, and not our answer.
  if (wantsPage(request)) await request.body?.pipeTo(new WritableStream());
  throw tooLarge(maxBytes);
}

function limitOf(url: URL, config: Config, declared = config.http.maxBodyBytes): number {
  return AUTH_PATH.test(unescape(url.pathname)) ? AUTH_BODY_BYTES : declared;
}

async function* upTo(
  maxBytes: number,
  body: ReadableStream<Uint8Array>,
  onExcess: () => Promise<void> | void,
) {
  let bytes = 0;
  for await (const chunk of body.values({ preventCancel: true })) {
    yield chunk.subarray(0, maxBytes - bytes);
    bytes += chunk.byteLength;
    if (bytes > maxBytes) break;
  }
  if (bytes <= maxBytes) return;
  await onExcess();
  throw tooLarge(maxBytes);
}

/**
 * Reads a whole body, or stops and throws as soon as it is too large.
 * @public
 */
export async function readAtMost(
  { body }: Request | Response,
  maxBytes: number,
  excess: (maxBytes: number) => Error = tooLarge,
): Promise<Buffer<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of body?.values() ?? []) {
    bytes += chunk.byteLength;
    if (bytes > maxBytes) throw excess(maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Returns the request with its body read, or throws as soon as the body is too large. */
export async function limitBody(
  request: Request,
  url: URL,
  config: Config,
  declared?: number,
): Promise<Request> {
  if (!request.body) return request;
  const maxBytes = limitOf(url, config, declared);
  await requireStatedLength(request, maxBytes);
  return new Request(request, {
    method: request.method,
    body: await readAtMost(request, maxBytes),
  });
}

/** A route that declares less than this wants a low limit, and has no use for a stream. */
const STREAMED_FROM_BYTES = 1024 * 1024;

/** Whether a page may start on this request before all of its body has arrived. */
export function mayStream({ headers }: Request, declared = 0): boolean {
  return declared >= STREAMED_FROM_BYTES || hasFiles(headers);
}

const hasFiles = (headers: Headers) =>
  !!headers.get("Content-Type")?.startsWith("multipart/form-data");

/** Calls `render` with a body that cannot pass the limit. Files and large limits are streamed. */
export async function withinBodyLimit(
  request: Request,
  url: URL,
  config: Config,
  declared: number | undefined,
  render: (request: Request) => Promise<Response>,
): Promise<Response> {
  const { body, headers, method } = request;
  const maxBytes = limitOf(url, config, declared);
  if (!body || maxBytes <= AUTH_BODY_BYTES || !mayStream(request, declared))
    return render(await limitBody(request, url, config, declared));

  // The runtime holds a client to the length that it states, and R2 takes only such a stream.
  const length = Number(headers.get("Content-Length") ?? Number.NaN);
  if (length <= maxBytes) return render(request);
  // A form is read up to the limit, so that the error can name its field.
  if (!hasFiles(headers)) await requireStatedLength(request, maxBytes);
  let isOver = false;
  const limited = upTo(maxBytes, body, () => {
    isOver = true;
    // A browser that is still sending shows a broken connection, and not our answer.
    return length > maxBytes ? body.pipeTo(new WritableStream()) : body.cancel();
  });
  // The DOM's types lack this method.
  const stream = (ReadableStream as unknown as typeof NodeStream).from(limited) as ReadableStream;
  const response = await render(new Request(request, { method, body: stream }));
  if (isOver && response.status >= 500) throw tooLarge(maxBytes);
  return response;
}
