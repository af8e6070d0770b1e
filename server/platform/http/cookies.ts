// Reads request cookies and writes response cookies. The last write to a name is sent.
import { parseCookie, stringifySetCookie } from "cookie";

export class Cookies {
  readonly #received: Record<string, string | undefined>;
  readonly #isSecure: boolean;
  readonly #outgoing = new Map<string, string>();
  readonly #consulted: Set<string>;

  constructor(from: Request | Cookies) {
    const isDraft = from instanceof Cookies;
    this.#received = isDraft ? from.#received : parseCookie(from.headers.get("Cookie") ?? "");
    this.#isSecure = isDraft ? from.#isSecure : from.url.startsWith("https:");
    this.#consulted = isDraft ? from.#consulted : new Set();
  }

  get wereConsulted(): boolean {
    return this.#consulted.size > 0;
  }

  /** Whether the response may hold something of this visitor's. */
  get isPersonal(): boolean {
    return this.#outgoing.size > 0 || [...this.#consulted].some((name) => this.get(name));
  }

  /** Whether the browser sent none, and this response sets one. */
  get areUntried(): boolean {
    const isSet = [...this.#outgoing.values()].some((cookie) => !/^[^=]*=;/.test(cookie));
    return isSet && Object.keys(this.#received).length === 0;
  }

  get(name: string): string | undefined {
    this.#consulted.add(name);
    return this.#received[this.#fullName(name)];
  }

  /** With a null age it ends with the browser. */
  set(name: string, value: string, maxAgeSeconds: number | null): void {
    const cookie = stringifySetCookie({
      name: this.#fullName(name),
      value,
      maxAge: maxAgeSeconds === null ? undefined : Math.max(0, Math.round(maxAgeSeconds)),
      path: "/",
      httpOnly: true,
      sameSite: "lax",
      secure: this.#isSecure,
    });
    this.#outgoing.set(name, cookie);
  }

  /** Like `set`, and the rest of this request reads the new value too. */
  replace(name: string, value: string, maxAgeSeconds: number | null): void {
    this.#received[this.#fullName(name)] = value;
    this.set(name, value, maxAgeSeconds);
  }

  clear(name: string): void {
    this.set(name, "", 0);
  }

  /** Reads the same cookies. What it writes is sent only if it is given to `keep`. */
  draft(): Cookies {
    return new Cookies(this);
  }

  keep(draft: Cookies): void {
    for (const [name, cookie] of draft.#outgoing) this.#outgoing.set(name, cookie);
  }

  writeTo(headers: Headers): void {
    for (const cookie of this.#outgoing.values()) headers.append("Set-Cookie", cookie);
  }

  /** The prefix stops a sibling subdomain from planting a cookie of the same name. */
  #fullName(name: string): string {
    return this.#isSecure ? `__Host-${name}` : name;
  }
}
