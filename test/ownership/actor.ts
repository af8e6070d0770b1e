import { MINUTE } from "../app.ts";
import { outcome, PASSWORD } from "../client.ts";

/** Gives the call's result, or undefined if the app refuses it. A crash is no refusal. */
export async function attempt(call) {
  const result = await outcome(call);
  if (result === "INTERNAL") await call;
  return result === "OK" ? call : undefined;
}

export const pick = (items, number) => items[number % items.length];

/** One of the people. It remembers everything that it has ever held. */
export class Actor {
  /** The addresses whose mail it reads. */
  inboxes: string[];
  password = PASSWORD;
  /** Each signs a client in, newest first: `(client) => promise`. */
  ways = [];
  /** Each gives a second-factor code, newest first. */
  codes = [];
  /** Every browser and program that it has used. The last is the one in use. */
  clients = [];
  /** What it can still try after losing the account, such as a refresh token: `(app) => promise`. */
  leftovers = [];
  /** For a feature's moves to keep notes in. */
  notes = {};
  world;

  constructor(world, inboxes) {
    this.world = world;
    this.inboxes = inboxes;
    this.clients.push(world.app.client());
  }

  get isOwner() {
    return this === this.world.owner;
  }

  get client() {
    return this.clients.at(-1);
  }

  get api() {
    return this.client.api;
  }

  learnPassword(password) {
    this.password = password;
    this.ways.unshift(async ({ api }) =>
      api.auth.login.mutate({ email: await this.world.address(), password }),
    );
  }

  newPassword() {
    this.world.passwordsMade += 1;
    return `Secret${this.world.passwordsMade}pass`;
  }

  /** Signs in by `way` in a new browser, with its codes if they are asked for. */
  async enter(way) {
    const client = this.world.app.client();
    const call = way(client);
    let signedIn = await attempt(call);
    const { challenge, token } = await call.catch((error) => error.data);
    if (token) return this.#answerWhoseAccount(token);
    if (typeof challenge === "string") {
      this.leftovers.push((app) =>
        app.client().api.twoFactor.verify.mutate({ challenge, code: this.codes[0]?.() ?? "0" }),
      );
      for (const code of this.codes) {
        signedIn ??= await attempt(client.api.twoFactor.verify.mutate({ challenge, code: code() }));
      }
      this.world.showedFactor(client);
    }
    if (signedIn) this.use(client);
    return signedIn;
  }

  /** Someone who has been in the account logs in as before. Anyone else did not sign up. */
  async #answerWhoseAccount(token) {
    if (!(await this.isOwnLink("verify-email", token)))
      return this.enter(({ api }) => api.auth.reclaim.mutate({ token }));
    await this.api.auth.verifyEmail.mutate({ token });
    return this.api.auth.session.query();
  }

  use(client) {
    client.provedAt ??= this.world.app.now;
    this.clients.push(client);
  }

  /** Gets a session if it has none and can. */
  async getIn() {
    if (await this.client.isSignedIn()) return;
    for (const way of this.ways.slice(0, 3)) if (await this.enter(way)) return;
  }

  /** Whether the client in use did something at `time` that still counts as recent. */
  isFresh(time) {
    return this.client[time] > this.world.app.now - 10 * MINUTE * 1000;
  }

  /** The tokens of the links with `path` in its inboxes, newest first. */
  async links(path) {
    const mail = await this.world.mailTo(this.inboxes);
    return mail.flatMap(({ text }) => new RegExp(`/${path}/(\\w+)`).exec(text)?.[1] ?? []);
  }

  async link(path) {
    return (await this.links(path))[0] ?? "none";
  }

  /** What a page checks before it spends a verify or change-address link. */
  isOwnLink(purpose, token) {
    return attempt(this.api.auth.isOwnLink.query({ purpose, token }));
  }
}
