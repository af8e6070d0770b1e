import "#messages/index.ts";
import {
  createExecutionContext,
  createMessageBatch,
  getQueueResult,
  waitOnExecutionContext,
} from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, inject } from "vitest";
import { createApp } from "#server/app.ts";
import { listeners as appListeners } from "#server/listeners.ts";
import { type ConfigInput, defineConfig } from "#server/platform/config.ts";
import { Container, Runtime } from "#server/platform/container.ts";
import { toAppError } from "#server/platform/errors.ts";
import type { Extension } from "#server/platform/extensions.ts";
import { createRequestContext } from "#server/platform/http/serve.ts";
import { errorShape, router } from "#server/platform/trpc.ts";
import { createWorker } from "#server/platform/worker/create-worker.ts";
import { createRouter } from "#server/router.ts";
import projectConfig from "../cruz.config.ts";
import { relaxRules, withExemptions } from "./app-rules.ts";
import { type Call, laggingKv, watchBindings } from "./bindings.ts";
import { PASSWORD, TestClient } from "./client.ts";
import { varsFor } from "./inherited.ts";
import { asInvocation, countCall, passedLimits } from "./limits.ts";
import { query } from "./storage.ts";

export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const JWT_SECRET = "b1946ac92492d2347c6235b4d2611184-tests";

interface Options {
  config?: ConfigInput;
  vars?: Record<string, unknown>;
  extensions?: Extension[];
  /** In place of those in server/listeners.ts. */
  listeners?: Extension[];
  /** Procedures that exist only in this test. */
  routers?: Record<string, unknown>;
  /** Runs for each user that `signUp` makes: to do a required step of yours, say. */
  onSignUp?: (user: TestClient) => unknown;
  isKvLagging?: boolean;
  /** Another Worker to run on these bindings, such as the production build. */
  worker?: ExportedHandler;
}

/** The largest `max_batch_size` that Cloudflare allows. */
const MAX_QUEUE_BATCH = 100;

let usersMade = 0;

const findIn = (api, path) => path.split(".").reduce((it, key) => it[key], api);

/** The app on the real D1 and KV of workerd, with a clock and a queue that the test drives. */
export class TestApp {
  now = Date.now();
  /** Every call to a binding so far. */
  calls: Call[] = [];
  /** Replace it to fail, hold or watch calls to the bindings. */
  intercept = (call: Call) => call.run();
  env;
  router;
  #app;
  #worker;
  #onSignUp;
  #queued;
  #messages = [];
  #contexts = [];

  constructor({
    config = {},
    vars,
    extensions = [],
    listeners = appListeners,
    routers,
    onSignUp,
    isKvLagging,
    worker,
  }: Options = {}) {
    this.#onSignUp = onSignUp;
    const watch = async (call) => {
      this.calls.push(call);
      if (call.binding !== "queue") countCall(call.binding);
      return this.intercept(call);
    };
    const { queued, ...bindings } = watchBindings(
      watch,
      isKvLagging ? laggingKv(() => this.now) : undefined,
    );
    this.#queued = queued;
    const { MIGRATIONS: _migrations, EMAIL: _email, ...own } = env;
    const forThisFile = varsFor(expect.getState().testPath);
    this.env = {
      ...own,
      ...inject("serviceVars"),
      ...forThisFile,
      ...bindings,
      JWT_SECRET,
      APP_URL: "http://localhost:5173",
      ...vars,
    };

    // Only your own settings come from cruz.config.ts, so that a test depends on no other by accident.
    const features = [...projectConfig.features, ...(config.features ?? [])];
    const app = createApp(
      defineConfig({ ...config, features, auth: { bcryptRounds: 4, ...config.auth } }),
    );
    const builtIn = app.extensions.filter((it) => !appListeners.includes(it));
    this.#app = {
      ...app,
      clock: () => this.now,
      extensions: [
        ...relaxRules([...builtIn, ...listeners], this.env),
        ...extensions.map((it) => withExemptions(it, this.env)),
      ],
    };
    this.router = router({ ...createRouter(app.config)._def.record, ...routers });
    const renderPage = async () => new Response("A page");
    this.#worker = worker ?? createWorker(this.#app, { router: this.router, renderPage });
  }

  /** A visitor who is signed out, unless `headers` say otherwise. */
  client(headers?: Record<string, string>) {
    const send = (path, init) => {
      const request = new Request(new URL(path, "http://localhost:5173"), init);
      return this.#invoke(`A request for ${path}`, "fetch", request);
    };
    return new TestClient(send, headers);
  }

  bearer(token: string) {
    return this.client({ Authorization: `Bearer ${token}` });
  }

  /** A new user, signed in. */
  async signUp({ isVerified = false, ...input } = {}) {
    usersMade += 1;
    const user = await this.#enter("register", { email: `user${usersMade}@example.com`, ...input });
    if (isVerified)
      await user.api.auth.verifyEmail.mutate({
        token: await this.linkToken(user.email, "verify-email"),
      });
    await this.#onSignUp?.(user);
    return user;
  }

  /** The same user in another browser. */
  logIn(email: string, password = PASSWORD) {
    return this.#enter("login", { email, password });
  }

  /** Calls a procedure by its path. For a subscription, it waits briefly for a first value or error. */
  async call(client, path: string, input?) {
    const { type } = this.router._def.procedures[path]._def;
    if (type !== "subscription")
      return findIn(client.api, path)[type === "query" ? "query" : "mutate"](input);
    const stream = await this.subscribe(client, path, input);
    return Promise.race([stream.next(), scheduler.wait(200)]).finally(stream.close);
  }

  /** Starts a subscription. `next()` gives its next value, or fails as a call does. */
  async subscribe(client, path: string, input?) {
    const request = new Request("http://localhost:5173", { headers: client.allHeaders() });
    const context = createRequestContext(this.container().runtime, request, this.#context());
    const stop = new AbortController();
    const api = this.router.createCaller(
      { ...context, router: this.router },
      { signal: stop.signal },
    );
    const asSent = (error) =>
      Promise.reject(
        Object.assign(new Error(error.message, { cause: error }), errorShape(toAppError(error))),
      );
    const values = (await findIn(api, path)(input).catch(asSent))[Symbol.asyncIterator]();
    return {
      next: () => values.next().then((it) => it.value, asSent),
      close: () => stop.abort(),
    };
  }

  /** Plugs something in, in place of all else at its extension point. */
  replace(extension: Extension) {
    const others = this.#app.extensions.filter((it) => it.point !== extension.point);
    this.#app.extensions = [...others, withExemptions(extension, this.env)];
  }

  /** For calling services directly. */
  container() {
    return new Container(new Runtime(this.#app, this.env), this.#context());
  }

  /** Moves the clock forward. */
  advance(seconds: number) {
    this.#collectMessages();
    this.now += seconds * 1000;
  }

  /** Waits for background work, and delivers the queue's messages that are due. */
  async settle() {
    for (;;) {
      await this.finishRequests();
      const due = this.#messages.filter((message) => message.at <= this.now);
      if (due.length === 0) return;
      this.#messages = this.#messages.filter((message) => !due.includes(message));
      const bodies = due.map((message) => message.body);
      while (bodies.length > 0) await this.deliver(bodies.splice(0, MAX_QUEUE_BATCH));
    }
  }

  /** Waits for background work, and gives the messages that the queue holds. */
  async finishRequests() {
    while (this.#contexts.length > 0) await waitOnExecutionContext(this.#contexts.shift());
    this.#collectMessages();
    return this.#messages.map((message) => message.body);
  }

  async deliver(bodies: string[]) {
    const messages = bodies.map((body, id) => ({
      id: String(id),
      timestamp: new Date(),
      attempts: 1,
      body,
    }));
    const batch = createMessageBatch("jobs", messages);
    const context = createExecutionContext();
    await this.#invoke("A queue batch", "queue", batch, context);
    const { retryMessages } = await getQueueResult(batch, context);
    this.#queued.push(
      ...retryMessages.map(({ msgId, delaySeconds = 1 }) => ({
        body: bodies[msgId],
        delaySeconds,
      })),
    );
  }

  /** What the cron trigger does. */
  async sweep() {
    await this.#invoke("A cron run", "scheduled", {});
    await this.settle();
  }

  /** The mail that an address has got, newest first. */
  async mail(to: string) {
    await this.settle();
    return query("select * from mailbox where recipient = ? order by rowid desc", to);
  }

  /** The token in the newest link that has `path` in it. */
  async linkToken(to: string, path: string) {
    const texts = (await this.mail(to)).map((email) => email.text).join();
    return new RegExp(`/${path}/(\\w+)`).exec(texts)[1];
  }

  async resetLink(email: string) {
    await this.client().api.auth.requestPasswordReset.mutate({ email });
    return this.linkToken(email, "reset-password");
  }

  /** How many calls to each binding `act` started before its response. */
  async roundTrips(act: () => Promise<unknown>) {
    await this.settle();
    this.calls = [];
    await act();
    const to = (binding) => this.calls.filter((call) => call.binding === binding).length;
    return { d1: to("d1"), kv: to("kv") };
  }

  /** Runs `meanwhile` to its end just before the first call that matches `pattern` goes through. */
  before(pattern: RegExp, meanwhile: () => Promise<unknown>) {
    this.intercept = async (call) => {
      if (pattern.test(call.text)) {
        this.intercept = (next) => next.run();
        await meanwhile();
      }
      return call.run();
    };
  }

  /** Makes every call to one binding fail. With no argument, all of them work again. */
  takeDown(binding?: Call["binding"]) {
    this.intercept = (call) =>
      call.binding === binding ? Promise.reject(new Error("Network connection lost.")) : call.run();
  }

  async #enter(procedure, input) {
    const client = this.client();
    const { user, session } = await client.api.auth[procedure].mutate({
      password: PASSWORD,
      ...input,
    });
    return Object.assign(client, { id: user.id, email: user.email, token: session.token });
  }

  #invoke(name, handler, event, context = this.#context()) {
    const report = (problem) => passedLimits.add(problem);
    return asInvocation(name, this.env, report, () =>
      this.#worker[handler](event, this.env, context),
    );
  }

  #collectMessages() {
    const sent = this.#queued.splice(0);
    this.#messages.push(
      ...sent.map(({ body, delaySeconds = 0 }) => ({ body, at: this.now + delaySeconds * 1000 })),
    );
  }

  #context() {
    this.#contexts.push(createExecutionContext());
    return this.#contexts.at(-1);
  }
}

/** A config in which the inbox alone logs nobody in, so that a user can be down to one login method. */
export const NO_INBOX_LOGINS = Object.fromEntries(
  Object.keys(defineConfig({}))
    .filter((name) => /^(magicLinks|emailCodes)$/.test(name))
    .map((name) => [name, { enabled: false }]),
);
