// Streams an upload into an R2 bucket.

// R2's smallest part. All but the last must be of one size.
const PART_BYTES = 5 * 1024 * 1024;

/** Writes a stream of unknown length to R2, holding one part at a time. A failure leaves nothing. */
export async function putStream(
  bucket: R2Bucket,
  key: string,
  chunks: AsyncIterable<Uint8Array>,
  options?: R2MultipartOptions,
): Promise<R2Object> {
  const buffer = new Uint8Array(PART_BYTES);
  const parts: R2UploadedPart[] = [];
  let upload: R2MultipartUpload | undefined;
  let filled = 0;
  try {
    for await (let chunk of chunks) {
      while (filled + chunk.length > PART_BYTES) {
        buffer.set(chunk.subarray(0, PART_BYTES - filled), filled);
        chunk = chunk.subarray(PART_BYTES - filled);
        upload ??= await bucket.createMultipartUpload(key, options);
        parts.push(await upload.uploadPart(parts.length + 1, buffer));
        filled = 0;
      }
      buffer.set(chunk, filled);
      filled += chunk.length;
    }
    const rest = buffer.subarray(0, filled);
    if (!upload) return await bucket.put(key, rest, options);
    return await upload.complete([...parts, await upload.uploadPart(parts.length + 1, rest)]);
  } catch (error) {
    await upload?.abort();
    throw error;
  }
}
