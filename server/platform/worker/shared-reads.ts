// Lets the loaders and procedures of one request share a read, such as the lookup of the caller.

/** A request that waits for longer, such as a long poll, reads again. */
const MAX_AGE_MS = 5000;

interface Read {
  at: number;
  result: Promise<unknown>;
  hasArrived?: boolean;
}

/** Shares nothing before `start`, or after `stop`. A request stops it at its first write. */
export class SharedReads {
  readonly #clock: () => number;
  #reads?: Map<string, Read>;

  constructor(clock: () => number) {
    this.#clock = clock;
  }

  start(): void {
    this.#reads = new Map();
  }

  stop(): void {
    this.#reads = undefined;
  }

  /** Whether `get` would give this result with no wait. */
  has(key: string): boolean {
    return !!this.#find(key)?.hasArrived;
  }

  /** The result that is known as `key`, from `read` if this is the first to ask. */
  get<T>(key: string, read: () => Promise<T>): Promise<T> {
    const shared = this.#find(key);
    if (shared) return shared.result as Promise<T>;
    const entry: Read = { at: this.#clock(), result: read() };
    this.#reads?.set(key, entry);
    entry.result.then(
      () => (entry.hasArrived = true),
      () => this.#reads?.delete(key),
    );
    return entry.result as Promise<T>;
  }

  #find(key: string): Read | undefined {
    const read = this.#reads?.get(key);
    return read && this.#clock() - read.at < MAX_AGE_MS ? read : undefined;
  }
}
