import { Accounts } from "../auth/accounts.ts";
import { exporters } from "../auth/user-data.ts";
import type { Container } from "../platform/container.ts";

function isPaged(value: unknown): value is AsyncIterable<unknown[]> {
  return typeof value === "object" && !!value && Symbol.asyncIterator in value;
}

/** Every part of the export, by its key. A paged part has not been read yet. */
async function readParts(container: Container, userId: string): Promise<[string, unknown][]> {
  const account = await container.get(Accounts).require(userId);
  const { id, email, emailVerifiedAt, createdAt, locale } = account;
  const parts = container.runtime
    .all(exporters)
    .flatMap(([key, read]) => (read ? { key, read } : []))
    .map(async ({ key, read }): Promise<[string, unknown]> => [
      key,
      await read(account, container),
    ]);
  return [
    ["account", { id, email, emailVerifiedAt, createdAt, locale }],
    ...(await Promise.all(parts)),
  ];
}

/** The whole export at once. `exportAsJson` needs far less memory. */
export async function exportAccount(
  container: Container,
  userId: string,
): Promise<Record<string, unknown>> {
  const parts = (await readParts(container, userId)).map(
    async ([key, value]): Promise<[string, unknown]> => [
      key,
      isPaged(value) ? (await Array.fromAsync(value)).flat() : value,
    ],
  );
  return Object.fromEntries(await Promise.all(parts));
}

const indented = (value: unknown) => JSON.stringify(value, null, 2).replaceAll("\n", "\n  ");

async function* toJson(parts: [string, unknown][]): AsyncIterable<string> {
  for (const [at, [key, value]] of parts.filter((it) => it[1] !== undefined).entries()) {
    yield `${at === 0 ? "{" : ","}\n  ${JSON.stringify(key)}: ${isPaged(value) ? "[" : indented(value)}`;
    if (!isPaged(value)) continue;
    let comma = "";
    for await (const rows of value) {
      if (rows.length === 0) continue;
      yield comma + indented(rows).slice(1, -1).trimEnd();
      comma = ",";
    }
    yield "\n  ]";
  }
  yield "\n}\n";
}

/** The export as JSON text, which holds one page of rows in memory at a time. */
export async function exportAsJson(
  container: Container,
  userId: string,
): Promise<ReadableStream<Uint8Array>> {
  const pieces = toJson(await readParts(container, userId))[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const next = await pieces.next();
      if (next.done) controller.close();
      else controller.enqueue(Buffer.from(next.value));
    },
  });
}
