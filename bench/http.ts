import { Agent, type IncomingHttpHeaders, request } from "node:http";

export interface Call {
  url: URL;
  method?: string;
  headers?: Record<string, string>;
  json?: unknown;
  /** What the body of a good answer holds. */
  expect: string | string[];
}

interface Answer {
  body: string;
  headers: IncomingHttpHeaders;
}

// Not `fetch`, which would take a third of a core from the server that is being measured.
const agent = new Agent({ keepAlive: true, timeout: 2000 });

/** Rejects unless the answer is a 200 with the expected text. */
export function send({ url, method, headers, json, expect }: Call): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const options = json
      ? { agent, method: "POST", headers: { ...headers, "Content-Type": "application/json" } }
      : { agent, method, headers };
    request(url, options, (response) => {
      let body = "";
      response.on("data", (chunk) => (body += chunk));
      response.on("end", () => {
        if (response.statusCode === 200 && [expect].flat().every((it) => body.includes(it))) {
          resolve({ body, headers: response.headers });
        } else reject(new Error(`${url.pathname} gave ${response.statusCode}: ${body}`));
      });
    })
      .on("error", reject)
      .end(json ? JSON.stringify(json) : undefined);
  });
}

/** Like `map`, with a few at a time. */
export async function mapInTurns<T, R>(items: T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length; start += 16) {
    results.push(...(await Promise.all(items.slice(start, start + 16).map(work))));
  }
  return results;
}

/** Runs `step` in each of `loops` loops until the time is up. Resolves to steps a second. */
export async function repeat(
  { loops, seconds }: { loops: number; seconds: number },
  step: (loop: number) => Promise<unknown>,
): Promise<number> {
  const start = performance.now();
  let steps = 0;
  await Promise.all(
    Array.from({ length: loops }, async (_, loop) => {
      for (; performance.now() - start < seconds * 1000; steps++) await step(loop);
    }),
  );
  return (steps * 1000) / (performance.now() - start);
}
