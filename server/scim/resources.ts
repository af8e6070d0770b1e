import type { Container } from "../platform/container.ts";
import { withoutCoreSchema } from "./filter.ts";
import type { ListQuery } from "./listing.ts";
import { fieldOf, type Fields } from "./protocol.ts";

/** Whether the answer is to have this attribute, by the query's `attributes` and `excludedAttributes`. */
export type Wants = (name: string) => boolean;

export interface Resource {
  meta: { location: string };
}

/** What /Users and /Groups both do. */
export interface Resources {
  list(
    container: Container,
    query: ListQuery,
    wants: Wants,
  ): Promise<{ items: Resource[]; total: number }>;
  get(container: Container, id: string, wants: Wants): Promise<Resource>;
  create(container: Container, body: Fields, wants: Wants): Promise<Resource>;
  replace(container: Container, id: string, body: Fields, wants: Wants): Promise<Resource>;
  patch(container: Container, id: string, body: Fields): Promise<Resource | undefined>;
  delete(container: Container, id: string): Promise<void>;
}

export function readWants(params: Fields): Wants {
  const [only, excluded] = ["attributes", "excludedAttributes"].map((name) =>
    ((fieldOf(params, name) as string | undefined) ?? "")
      .toLowerCase()
      .split(",")
      .map((it) => withoutCoreSchema(it.trim()))
      .filter(Boolean),
  );
  return (attribute) => {
    const name = attribute.toLowerCase();
    if (name === "id" || name === "schemas") return true;
    // Asking for a part, such as name.givenName, gives the whole.
    const isAsked = (it: string) =>
      it === name || it.startsWith(`${name}.`) || it.startsWith(`${name}:`);
    return only?.length ? only.some(isAsked) : !excluded?.includes(name);
  };
}
