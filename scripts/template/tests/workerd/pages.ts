import { connect } from "#server/mcp/tests/assistant.ts";
import { createTeam } from "#server/orgs/tests/team.ts";
import { TestApp } from "#test/app.ts";
import { isInherited } from "#test/inherited.ts";
import { query } from "#test/storage.ts";
import built from "../../../../build/server/index.js";

const [manifest] = Object.values(
  import.meta.glob("../../../../build/client/assets/manifest-*.js", {
    eager: true,
    query: "?raw",
    import: "default",
  }),
);
const { routes } = JSON.parse(manifest.slice(manifest.indexOf("{"), manifest.lastIndexOf("}") + 1));
const chain = (id) => (id ? [...chain(routes[id].parentId), routes[id]] : []);
const isOurs = (id) => id === "routes/dashboard" || isInherited(id.split("/")[1]);

/** Our routes under the private layout, as the build lists them. */
export const privateRoutes = Object.values(routes)
  .filter(({ id }) => isOurs(id) && chain(id).some((it) => it.id === "routes/private-layout"))
  .filter(({ id }) => !id.endsWith("/layout"))
  .map((route) => ({
    ...route,
    pattern: `/${chain(route.id)
      .flatMap((it) => it.path || [])
      .join("/")}`,
  }));

/** The production build, with a site admin who owns an organisation that has another member. */
export async function createWorld(vars?) {
  const app = new TestApp({ worker: built, vars });
  const { owner, orgId, ...team } = await createTeam(app);
  await query("insert into admins values (?)", owner.id);
  const member = await team.add("MEMBER");
  const search = (await connect(app, owner)).query();
  const pathOf = (pattern, suffix = "") =>
    pattern.replace(":slug", "acme").replace(":userId", member.id).replace("/:token?", "") +
    suffix +
    (pattern === "/oauth/authorize" ? search : "");
  return { app, owner, orgId, member, pathOf, ...team };
}

/** Or /settings/export gives the file, as it does to a program. */
export const AS_BROWSER = { headers: { Accept: "text/html" } };
