// Answers the app's calls to outside services, in Vitest and in Playwright. See docs/testing.md.

type Fake = (request: Request) => Response | Promise<Response>;

/**
 * What a feature's tests/fakes.ts exports: a fake for each origin.
 * @public
 */
export type Fakes = Record<string, Fake>;

const LOOPBACK = /^((.+\.)?localhost|127\.0\.0\.1|\[::1\]|)$/;

let fakes = new Map<string, Fake>();

/** Runs before each test, with the features' tests/fakes.ts. */
export function resetFakes(files: { fakes: Fakes }[]) {
  const entries = files.flatMap((file) => Object.entries(file.fakes));
  fakes = new Map(entries.map(([origin, answer]) => [new URL(origin).origin, answer]));
}

/**
 * Gives the requests that the app sends to `origin` in this test. `answer` replaces the feature's fake.
 * @public
 */
export function fake(origin: string, answer: Fake = findFake(origin)) {
  const requests: { method: string; url: string; headers: object; body: string }[] = [];
  fakes.set(new URL(origin).origin, async (request) => {
    const { method, url, headers } = request;
    const body = Buffer.from(await request.clone().arrayBuffer()).toString();
    requests.push({ method, url, headers: Object.fromEntries(headers), body });
    return answer(request);
  });
  return requests;
}

/** What answers a request for `url`. Undefined for this machine, which is all that a test may reach. */
export function findFake(url: string): Fake | undefined {
  const { origin, hostname } = new URL(url);
  if (fakes.has(origin) || LOOPBACK.test(hostname)) return fakes.get(origin);
  return () => {
    const message = `Tests do not call ${origin}. Add it to your feature's tests/fakes.ts. See docs/testing.md.`;
    // The app may catch the error.
    console.error(message);
    throw new Error(message);
  };
}
