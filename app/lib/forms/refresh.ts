import type { DataStrategyResult, MiddlewareFunction } from "react-router";
import type { FormFailure } from "../form-failure.ts";

/**
 * A form is often rejected because its page is out of date, but the router runs no loader after a
 * status of 400 or more. So this hides the status from it, on private pages.
 */
export const refreshAfterFailure: MiddlewareFunction<Record<string, DataStrategyResult>> = async (
  _args,
  next,
) => {
  for (const { result } of Object.values(await next())) {
    const answer = result as { data?: { failure?: FormFailure }; init: unknown } | undefined;
    if (answer?.data?.failure?.isPrivate) answer.init = null;
  }
};
