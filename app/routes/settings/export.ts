import { load } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { exportAsJson } from "#server/account/export.ts";
import type { Route } from "./+types/export.ts";

export const handle = { isOpenDuringSteps: true };

export async function loader(args: Route.LoaderArgs): Promise<Response> {
  const { container } = args.context.get(pageContext);
  const json = await load(args, async (api) =>
    exportAsJson(container, (await api.account.checkExport()).userId),
  );
  const headers = {
    "Content-Type": "application/json",
    "Content-Disposition": 'attachment; filename="my-data.json"',
  };
  return new Response(json, { headers });
}
