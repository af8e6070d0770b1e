import { AppError } from "#server/platform/errors.ts";
import { type Api, pageContext, type RouteArgs } from "./context.server.ts";
import { type Fields, interceptMutations } from "./forms/fields.server.ts";
import { putStream } from "./forms/stream-to-r2.server.ts";
import { submitWith } from "./forms/submit.server.ts";
import type { IncomingFile } from "./read-form.server.ts";

export interface StoredFile extends Omit<IncomingFile, "chunks"> {
  key: string;
  size: number;
}

/**
 * Like `submit`, for large files: each is streamed to the bucket, under `prefix` and a random name.
 * If `call` fails before any mutation has succeeded, they are deleted again.
 */
export async function submitUpload<T>(
  args: RouteArgs,
  { bucket, prefix = "" }: { bucket: R2Bucket; prefix?: string },
  call: (api: Api, field: Fields, files: StoredFile[]) => Promise<T>,
) {
  const files: StoredFile[] = [];
  let isKept = false;
  async function store({ chunks, ...file }: IncomingFile): Promise<void> {
    const { key, size } = await putStream(bucket, prefix + crypto.randomUUID(), chunks, {
      customMetadata: { name: file.name.slice(0, 255), type: file.type.slice(0, 255) },
    });
    files.push({ ...file, key, size });
  }
  // A saved row may name the files, whatever fails after it.
  const keepOnSave = (api: Api) =>
    interceptMutations(args.context.get(pageContext), api, async (mutate, input) => {
      const result = await mutate(input);
      isKept = true;
      return result;
    });
  try {
    return await submitWith(args, store, (api, field) =>
      call(keepOnSave(api), field, files).then(
        (result) => {
          isKept = true;
          return result;
        },
        (error: unknown) => {
          // A thrown redirect is a success, and after an outage the change may have committed.
          isKept ||=
            error instanceof Response ||
            (error instanceof AppError && error.reason === "UNAVAILABLE");
          throw error;
        },
      ),
    );
  } finally {
    if (!isKept && files.length > 0) await bucket.delete(files.map((file) => file.key));
  }
}
