import { pageContext, type RouteArgs } from "../context.server.ts";

const COOKIE = "cruz_theme";
const YEAR_SECONDS = 365 * 24 * 3600;

/** The visitor's choice, or undefined to follow the system. */
export function readTheme({ context }: RouteArgs): "light" | "dark" | undefined {
  const theme = context.get(pageContext).cookies.get(COOKIE);
  return theme === "light" || theme === "dark" ? theme : undefined;
}

export function saveTheme({ context }: RouteArgs, theme: string): void {
  const { cookies } = context.get(pageContext);
  if (theme === "light" || theme === "dark") cookies.set(COOKIE, theme, YEAR_SECONDS);
  else cookies.clear(COOKIE);
}
