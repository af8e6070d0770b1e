import { data } from "react-router";
import { pageContext } from "#app/lib/context.server.ts";
import { languageOf } from "#server/platform/i18n/language.ts";
import type { Route } from "./+types/language.ts";

export function loader({ context, params }: Route.LoaderArgs): Response {
  if (!context.get(pageContext).container.config.i18n.locales.includes(params.locale))
    throw data(null, 404);
  return Response.json(languageOf(params.locale));
}
