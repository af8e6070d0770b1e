// robots.txt, made from the routes, so that a new private page or emailed link is left out too.
import * as build from "virtual:react-router/server-build";

const CLOSED = ["/api/", "/auth/", "/dev/"];

function lineage(id?: string): { id: string; path?: string }[] {
  const route = id && build.routes[id];
  return route ? [...lineage(route.parentId), route] : [];
}

function listPages(): { pattern: string; isClosed: boolean }[] {
  return Object.keys(build.routes).map((id) => {
    const routes = lineage(id);
    const path = routes.flatMap((it) => it.path || []).join("/");
    const isPrivate = routes.some((it) => it.id === "routes/private-layout");
    return {
      pattern: `/${path}`.replace(/\/[^/]+\?/g, "*").replace(/:[\w-]+/g, "*"),
      isClosed: isPrivate || /:\w*token/i.test(path),
    };
  });
}

export function loader(): Response {
  // A rule is a prefix, so one that starts with a parameter would close the whole site.
  const pages = listPages().filter((it) => /^\/[^*]/.test(it.pattern));
  // A crawler obeys the longest rule that matches, so a private "/list" leaves "/listings" open.
  const rules = pages
    .filter(({ pattern }) => !CLOSED.some((it) => pattern.startsWith(it)))
    .map(({ pattern, isClosed }) => `${isClosed ? "Disallow" : "Allow"}: ${pattern}`);
  const lines = ["User-agent: *", ...new Set([...CLOSED.map((it) => `Disallow: ${it}`), ...rules])];
  return new Response(`${lines.join("\n")}\n`, {
    headers: {
      "Content-Type": "text/plain; charset=utf-8",
      "Cache-Control": "public, max-age=3600",
    },
  });
}
