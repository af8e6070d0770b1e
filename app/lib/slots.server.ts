import type { Api, PageContext, Session } from "./context.server.ts";
import type { LoginChoice } from "./form-failure.ts";

/** The server's side of what a feature adds to shared pages: `app/routes/<feature>/slots/index.server.ts`. */
export interface ServerSlots {
  /** Joins the root's data, for every page. It may not wait for anything. */
  rootData?(page: PageContext): object;
  /** Shorter forms of the session's long lists, if it has any, for the data that each private page carries. */
  shortenSession?(session: Session, url: URL): Partial<Session> | undefined;
  /** Joins the loader data of the login and register pages. */
  signInData?(api: Api): Promise<object>;
  /** By `intent`: other forms that post to the login page, and log the user in. */
  logIn?: Record<string, (api: Api, field: (name: string) => string) => Promise<unknown>>;
  /** Joins the loader data of the security page. */
  securityData?(api: Api): Promise<object>;
  /** This user's ways to log in with the feature, for the sudo prompt. */
  logins?(api: Api, session: Session): Promise<LoginChoice[]>;
  /** A way to re-authenticate for sudo mode. `field` starts with "reauth". */
  proof?: {
    name: string;
    field: string;
    isSetUp(api: Api): Promise<boolean>;
    check(api: Api, value: string): Promise<unknown>;
  };
}

export const serverSlots: ServerSlots[] = Object.values(
  import.meta.glob<ServerSlots | false>("../routes/*/slots/index.server.ts", {
    eager: true,
    import: "default",
  }),
).filter((slots) => slots !== false);

export async function loadSlotData(api: Api, kind: "signInData" | "securityData"): Promise<object> {
  const parts = await Promise.all(serverSlots.map(async (slots) => slots[kind]?.(api)));
  return Object.assign({}, ...parts);
}
