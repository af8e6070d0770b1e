import type { Container } from "../platform/container.ts";
import { withoutSchema } from "./filter.ts";
import type { ListQuery } from "./listing.ts";
import { type Fields, type Page, readParam } from "./protocol.ts";
import { topNameOf } from "./user-attributes.ts";

/** Whether the answer is to have this attribute, by the query's `attributes` and `excludedAttributes`. */
export type Wants = (name: string) => boolean;

export interface Resource {
  meta: { location: string };
}

/** What /Users and /Groups both do. */
export interface Resources {
  list(container: Container, query: ListQuery, wants: Wants): Promise<Page>;
  get(container: Container, id: string, wants: Wants): Promise<Resource>;
  create(container: Container, body: Fields, wants: Wants): Promise<Resource>;
  replace(container: Container, id: string, body: Fields, wants: Wants): Promise<Resource>;
  patch(container: Container, id: string, body: Fields): Promise<Resource | void>;
  delete(container: Container, id: string): Promise<void>;
}

export function readWants(params: Fields): Wants {
  const namesIn = (name: string) => readParam(params, name).match(/[^\s,]+/g) ?? [];
  // Asking for a part, such as name.givenName, gives the whole.
  const asked = new Set(namesIn("attributes").map((it) => topNameOf(it).toLowerCase()));
  const unwanted = new Set(
    namesIn("excludedAttributes").map((it) => withoutSchema(it).toLowerCase()),
  );
  return (attribute) => {
    const name = attribute.toLowerCase();
    if (name === "id" || name === "schemas") return true;
    return asked.size > 0 ? asked.has(name) : !unwanted.has(name);
  };
}
