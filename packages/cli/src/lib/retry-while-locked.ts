import { setTimeout } from "node:timers/promises";

/** Tries a local D1 call again: while `npm start` holds the file's lock, it fails and changes nothing. */
export async function retryWhileLocked<T>(call: () => Promise<T>, triesLeft = 10): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (triesLeft === 1 || !/internal error|SQLITE_BUSY/.test(String(error))) throw error;
    await setTimeout(200);
    return retryWhileLocked(call, triesLeft - 1);
  }
}
