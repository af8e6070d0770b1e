// Finds the procedures that are tools, and describes them as MCP does.
import type { AnyTRPCProcedure, AnyTRPCRouter } from "@trpc/server";
import { z } from "zod";
import type { Meta, RequestContext } from "../platform/trpc.ts";

type Schema = z.core.JSONSchema.JSONSchema;
type HasRouter = Pick<RequestContext, "router">;

export interface Tool {
  name: string;
  description: string;
  scope: string;
  path: string;
  procedure: AnyTRPCProcedure;
}

const found = new WeakMap<AnyTRPCRouter, Tool[]>();

/** Throws for a procedure that cannot be a tool, and says why. */
function findTools(router: AnyTRPCRouter): Tool[] {
  const tools: Tool[] = [];
  for (const [path, procedure] of Object.entries<AnyTRPCProcedure>(router._def.procedures)) {
    const { scope, tool } = (procedure._def.meta ?? {}) as Meta;
    if (!tool) continue;
    // Some assistants reject a dot in a name.
    const name = path.replace(/[^\w-]/g, "_");
    const twin = tools.find((it) => it.name === name);
    const fail = (why: string) => new Error(`${path} cannot be a tool: ${why}.`);
    if (!scope) throw fail("its meta has no scope");
    if (procedure._def.type === "subscription") throw fail("it is a subscription");
    if (name.length > 64) throw fail("its name is over 64 characters");
    if (twin) throw fail(`${twin.path} has the name ${name} too`);
    tools.push({ name, description: tool.description, scope, path, procedure });
  }
  return tools;
}

export function listTools({ router }: HasRouter): Tool[] {
  if (!router) return [];
  const tools = found.get(router) ?? findTools(router);
  found.set(router, tools);
  return tools;
}

const isWithinOrg = (tool: Tool) => (tool.procedure._def.meta as Meta).isWithinOrg;

/** For an app that is limited to one organisation. It cannot list organisations, so it is told the id. */
export function limitTools(tools: Tool[], orgId: string | null): Tool[] {
  if (!orgId) return tools;
  return tools
    .filter(isWithinOrg)
    .map((it) => ({ ...it, description: `${it.description} The orgId must be "${orgId}".` }));
}

/** With `isLimited`, only those that give a tool to an app that is limited to one organisation. */
export function listScopes(context: HasRouter, { isLimited = false } = {}): string[] {
  const tools = listTools(context).filter((it) => !isLimited || isWithinOrg(it));
  return [...new Set(tools.map((it) => it.scope))];
}

const schemas = new WeakMap<AnyTRPCProcedure, ReturnType<typeof mergeInputs>>();

/** Assistants take only a plain object, so chained inputs are merged, and any other goes under `input`. */
function mergeInputs({ procedure }: Tool) {
  const parts = procedure._def.inputs.map((it): Schema =>
    it instanceof z.ZodType
      ? z.toJSONSchema(it, { io: "input", unrepresentable: "any" })
      : { type: "object" },
  );
  const merge = (key: "properties" | "$defs") => Object.assign({}, ...parts.map((it) => it[key]));
  const isWrapped = parts.some((it) => it.type !== "object");
  const inputs = parts.map(({ $schema: _version, $defs: _shared, ...it }) => it);
  const schema = {
    type: "object" as const,
    properties: isWrapped
      ? { input: inputs[1] ? { allOf: inputs } : inputs[0] }
      : merge("properties"),
    required: isWrapped ? ["input"] : [...new Set(parts.flatMap((it) => it.required ?? []))],
    ...(parts.some((it) => it.$defs) && { $defs: merge("$defs") }),
  };
  return { schema, isWrapped };
}

export function inputOf(tool: Tool): ReturnType<typeof mergeInputs> {
  const input = schemas.get(tool.procedure) ?? mergeInputs(tool);
  schemas.set(tool.procedure, input);
  return input;
}
