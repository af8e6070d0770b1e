// Lets the loaders and procedures of one request share a read, such as the lookup of the caller.

/** A request that waits for longer, such as a long poll, reads again. */
const MAX_AGE_MS = 5000;

/** Shares nothing before `start`, or after `stop`. A request stops it at its first write. */
export class SharedReads {
  readonly #clock: () => number;
  #reads?: Map<string, { at: number; result: Promise<unknown> }>;

  constructor(clock: () => number) {
    this.#clock = clock;
  }

  start(): void {
    this.#reads = new Map();
  }

  stop(): void {
    this.#reads = undefined;
  }

  find<T>(key: string): Promise<T> | undefined {
    const read = this.#reads?.get(key);
    return read && this.#clock() - read.at < MAX_AGE_MS ? (read.result as Promise<T>) : undefined;
  }

  /** The result that is known as `key`, from `read` if this is the first to ask. */
  get<T>(key: string, read: () => Promise<T>): Promise<T> {
    const shared = this.find<T>(key);
    if (shared) return shared;
    const result = read();
    this.#reads?.set(key, { at: this.#clock(), result });
    result.catch(() => this.#reads?.delete(key));
    return result;
  }
}
