// Without JavaScript, a double click sends a form twice. This keeps it from creating two things.
import { ChangeHook } from "#server/auth/actor.ts";
import type { Container } from "#server/platform/container.ts";
import { rateLimited } from "#server/platform/errors.ts";
import { Throttle } from "#server/platform/throttle.ts";
import { ONCE_MARK } from "./marks.ts";

const ONCE = { name: "form", max: 1, windowSeconds: 600 };

/** The count is part of the first Change that `create` commits, so a form that was rejected can be sent again. */
export async function createOnce<T>(
  container: Container,
  sent: URLSearchParams,
  create: () => Promise<T>,
): Promise<T | undefined> {
  if (!sent.get(ONCE_MARK)) return create();
  const throttle = container.get(Throttle);
  // With the text in the key, a form that was edited after Back is a new one.
  const limit = throttle.limit(ONCE, String(sent));
  const hook = container.get(ChangeHook);
  const stop = () => {
    hook.onStart = undefined;
  };
  let isRepeat = false;
  hook.onStart = (change) =>
    throttle.take(change.afterCommit(stop), [limit], (seconds) => {
      isRepeat = true;
      return rateLimited(seconds);
    });
  try {
    return await create();
  } catch (error) {
    if (isRepeat) return undefined;
    throw error;
  } finally {
    stop();
  }
}
