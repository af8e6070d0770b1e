import { createTRPCClient, httpLink } from "@trpc/client";
import { parseSetCookie } from "cookie";
import { expect } from "vitest";
import type { AppRouter } from "#server/router.ts";

export const PASSWORD = "SecurePass1";

let clientsMade = 0;

/** One browser or program, with its own address and cookies, that talks HTTP to the Worker. */
export class TestClient {
  cookies = new Map<string, string>();
  headers: Record<string, string>;
  /** The last response. */
  response: Response;
  api = createTRPCClient<AppRouter>({
    links: [httpLink({ url: "/api/trpc", fetch: (path, init) => this.fetch(path, init) })],
  });
  /** Set by `TestApp.signUp` and `TestApp.logIn`. */
  id: string;
  email: string;
  token: string;
  #send;

  constructor(send, headers = {}) {
    clientsMade += 1;
    this.#send = send;
    this.headers = {
      "CF-Connecting-IP": `10.0.${(clientsMade >> 8) % 256}.${clientsMade % 256}`,
      ...headers,
    };
  }

  allHeaders() {
    const cookie = [...this.cookies].map((pair) => pair.join("=")).join("; ");
    return new Headers({ Cookie: cookie, ...this.headers });
  }

  async fetch(path: string, init: RequestInit = {}) {
    const headers = this.allHeaders();
    new Headers(init.headers).forEach((value, name) => headers.set(name, value));
    const response = await this.#send(path, { ...init, headers });
    for (const { name, value } of response.headers.getSetCookie().map((it) => parseSetCookie(it))) {
      if (value) this.cookies.set(name, value);
      else this.cookies.delete(name);
    }
    this.response = response;
    return response;
  }

  /** Another browser, with a copy of the cookies that this one has now. */
  copy() {
    return Object.assign(new TestClient(this.#send), { cookies: new Map(this.cookies) });
  }

  /** Goes on with the bearer token that a call's result has, if it has one. Gives that result. */
  async takeToken(call) {
    const result = await call;
    if (result.session) this.headers.Authorization = `Bearer ${result.session.token}`;
    return result;
  }

  /** Submits a form as a browser does with JavaScript off. */
  post(path: string, fields = {}) {
    const hasFile = Object.values(fields).some((it) => it instanceof File);
    const body = hasFile ? new FormData() : new URLSearchParams(fields);
    if (hasFile) for (const [name, value] of Object.entries(fields)) body.set(name, value);
    return this.fetch(path, { method: "POST", body });
  }

  /** Whether D1 still accepts this client's credential. */
  async isSignedIn() {
    const result = await outcome(this.api.auth.session.query());
    expect(["OK", "NOT_SIGNED_IN"]).toContain(result);
    return result === "OK";
  }
}

/** "OK", or the `reason` with which the call was refused. */
export function outcome(call: Promise<unknown>): Promise<string> {
  return call.then(
    () => "OK",
    (error) => error.data?.reason ?? Promise.reject(error),
  );
}

/** The message and data of a call that must be refused. */
export async function refusal(call: Promise<unknown>) {
  const error = await call.then(
    () => expect.unreachable("The call succeeded."),
    (thrown) => thrown,
  );
  return { message: error.message, ...error.data };
}

/** Starts `times` calls at once, and counts their outcomes. */
export async function race(times: number, call: (index: number) => Promise<unknown>) {
  const outcomes = await Promise.all(
    Array.from({ length: times }, (_, index) => outcome(call(index))),
  );
  return Object.fromEntries(
    [...Map.groupBy(outcomes, String)].map(([name, all]) => [name, all.length]),
  );
}
