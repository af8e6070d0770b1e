// The Container of each request, the Runtime that requests share, and the Service class.
import type { Config } from "./config.ts";
import { type Database, openDatabase } from "./db.ts";
import {
  type Declarations,
  type Env,
  readSettings,
  requireBindings,
  type Settings,
} from "./env.ts";
import type { Extension, ExtensionPoint } from "./extensions.ts";
import type { Cookies } from "./http/cookies.ts";
import { describeError, writeLog } from "./log.ts";
import type { Scope } from "./row-security/owners.ts";
import { openScopedDatabase } from "./row-security/scoped-database.ts";
import { CallBudget } from "./worker/call-budget.ts";
import { SharedReads } from "./worker/shared-reads.ts";

export interface App {
  config: Config;
  extensions: Extension[];
  declared?: Declarations;
  /** The one clock, in milliseconds. */
  clock: () => number;
}

export interface Client {
  ipAddress: string | null;
  userAgent: string | null;
}

export type Background = Pick<ExecutionContext, "waitUntil">;

/** What outlives a request: built once per isolate, and holding no request state. */
export class Runtime {
  readonly app: App;
  readonly env: Env;
  readonly settings: Settings;
  readonly db: Database;
  readonly #made = new Map<unknown, unknown>();

  constructor(app: App, env: Env) {
    this.app = app;
    this.env = env;
    this.settings = readSettings(env, app.declared?.variables);
    requireBindings(env, app.declared?.bindings);
    this.db = openDatabase(env.DB);
  }

  /** Calls `make` on first use and keeps the result: for keys and prepared statements. */
  once<T>(make: (runtime: Runtime) => T): T {
    if (!this.#made.has(make)) this.#made.set(make, make(this));
    return this.#made.get(make) as T;
  }

  all<T>(point: ExtensionPoint<T>): T[] {
    return point.valuesIn(this.app.extensions);
  }
}

/** Serves one request, queue batch or run of the cleanup cron. It builds services on first use. */
export class Container {
  readonly requestId = crypto.randomUUID();
  readonly runtime: Runtime;
  readonly config: Config;
  readonly settings: Settings;
  /** The bindings, such as an R2 bucket that server/env.ts declares. */
  readonly env: Env;
  readonly client: Client;
  readonly sharedReads: SharedReads;
  readonly budget: CallBudget;
  /** Those of the request, if this serves one. */
  cookies?: Cookies;
  /** The origin that the request was sent to. Links use APP_URL instead. */
  origin?: string;
  /** The admin who is really acting, while this request impersonates a user. */
  impersonatorId?: string;
  readonly #background: Background;
  readonly #services = new Map<unknown, unknown>();
  #db?: Database;

  constructor(runtime: Runtime, background: Background, client?: Client) {
    this.runtime = runtime;
    this.config = runtime.app.config;
    this.settings = runtime.settings;
    this.env = runtime.env;
    this.sharedReads = new SharedReads(runtime.app.clock);
    this.budget = new CallBudget(runtime.env);
    this.client = client ?? { ipAddress: null, userAgent: null };
    this.#background = background;
  }

  /** Every row of every owner. In a procedure, use `ctx.db`. */
  get db(): Database {
    return (this.#db ??= Object.assign(
      openDatabase(this.budget.watch(this.env.DB), () => this.sharedReads.stop()),
      { $client: this.env.DB },
    ));
  }

  /** `db`, for a procedure that means to see everyone's rows. `npm run check` accepts it there. */
  get unscopedDb(): Database {
    return this.db;
  }

  /** A handle like `ctx.db`, for a job or a listener. */
  dbFor({ userId, orgId }: Scope): Database {
    const binding = this.budget.watch(this.env.DB);
    return openScopedDatabase(binding, { userId, orgId }, () => this.sharedReads.stop());
  }

  get<T>(Class: new (container: Container) => T): T {
    if (!this.#services.has(Class)) this.#services.set(Class, new Class(this));
    return this.#services.get(Class) as T;
  }

  now(): Date {
    return this.inSeconds(0);
  }

  /** The time `seconds` from now; a negative number gives the past. */
  inSeconds(seconds: number): Date {
    return new Date(this.runtime.app.clock() + seconds * 1000);
  }

  /** Lets work finish after the response. A failure is logged as `event`. */
  defer(event: string, work: Promise<unknown>): void {
    this.#background.waitUntil(work.catch((error: unknown) => this.logError(event, error)));
  }

  logError(event: string, error: unknown, fields?: Record<string, string | number>): void {
    writeLog("error", event, { requestId: this.requestId, ...fields, ...describeError(error) });
  }
}

export abstract class Service {
  protected readonly container: Container;
  protected readonly config: Config;

  constructor(container: Container) {
    this.container = container;
    this.config = container.config;
  }

  protected get db(): Database {
    return this.container.db;
  }
}
