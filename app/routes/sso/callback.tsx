import { redirect } from "react-router";
import { load } from "#app/lib/api.server.ts";
import { failWithPlace } from "#app/lib/login/place.server.ts";
import { reject } from "#app/lib/render/errors.server.ts";
import { m } from "#messages/sso/en.ts";
import { AppError } from "#server/platform/errors.ts";
import { ssoFailed } from "#server/sso/errors.ts";
import type { Route } from "./+types/callback.ts";
import { arrive } from "./arrive.server.ts";

export async function loader(args: Route.LoaderArgs): Promise<Response> {
  const { orgId } = args.params;
  if (args.url.searchParams.has("oversized"))
    await failWithPlace(args, ssoFailed("size", m.answerTooLarge())).catch((error: unknown) =>
      reject(args, error),
    );
  const result = await load(args, (api) =>
    api.sso.complete({ orgId, query: args.url.search, askFirst: true }).catch((error: unknown) => {
      if (error instanceof AppError && error.data.isWaiting)
        throw redirect(`/auth/sso/${orgId}/finish`);
      return failWithPlace(args, error);
    }),
  );
  return arrive(args, result);
}

/** Never drawn, since the loader redirects or fails. */
export default function Callback(): null {
  return null;
}

export { Failure as ErrorBoundary } from "./failure.tsx";
