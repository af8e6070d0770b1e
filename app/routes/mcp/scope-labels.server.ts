import { pageContext, type RouteArgs } from "#app/lib/context.server.ts";
import { read, type Text } from "#messages/words.ts";
import { listTools } from "#server/mcp/tools.ts";

const files = import.meta.glob<{ SCOPES?: Record<string, Text> }>("../../../server/*/scopes.ts", {
  eager: true,
});

/** A scope in words. One that no scopes.ts lists is described by its tools. */
export function labelOf({ context }: RouteArgs, scope: string): string {
  const label = Object.values(files).findLast((it) => it.SCOPES?.[scope])?.SCOPES?.[scope];
  if (label) return read(label);
  const tools = listTools(context.get(pageContext)).filter((it) => it.scope === scope);
  return (
    tools
      .map((it) => it.description)
      .join(" ")
      .replace(/\.$/, "") || scope
  );
}
