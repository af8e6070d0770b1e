import type { RouteConfigEntry } from "@react-router/dev/routes";

/** A feature's routes, by where they go: the default export of `app/routes/<feature>/routes.ts`. */
export interface FeatureRoutes {
  /** Pages for users who are logged in. */
  private?: RouteConfigEntry[];
  /** Private pages under /settings. */
  settings?: RouteConfigEntry[];
  /** Private pages under /orgs/:slug, for that organisation's members. */
  organization?: RouteConfigEntry[];
  /** Pages that anyone may see, in the layout of the login page. */
  public?: RouteConfigEntry[];
  /** Routes that anyone may call, with no layout. Each checks its own caller, as `endpoint` does. */
  publicEndpoints?: RouteConfigEntry[];
}
