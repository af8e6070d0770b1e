// The guard and the extension point for a CAPTCHA, such as Turnstile.
import { z } from "zod";
import type { Container } from "../platform/container.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { publicProcedure } from "../platform/trpc.ts";

export type HumanAction = "register" | "login" | "mail";

/** Tells people from bots. */
export interface HumanCheck {
  isOn(container: Container): boolean;
  /** Throws unless `token` is good for `action`. */
  verify(token: string, action: HumanAction, container: Container): Promise<void>;
  refusal(): Error;
}

export const humanChecks = new ExtensionPoint<HumanCheck>();
export const humanInput = z.object({ turnstileToken: z.string().max(16_000).optional() });

/** Verifies the CAPTCHA token, if one was sent. If one is needed but missing, returns the error. */
export async function checkHuman(
  container: Container,
  action: HumanAction,
  token?: string,
): Promise<(() => Error) | undefined> {
  const checks = container.runtime.all(humanChecks).filter((it) => it.isOn(container));
  const [first] = checks;
  if (first && !token) return () => first.refusal();
  // One token comes from one provider, so any check that is on may accept it.
  if (token && first)
    await Promise.any(checks.map((it) => it.verify(token, action, container))).catch(
      ({ errors }: AggregateError) => Promise.reject(errors[0] as Error),
    );
  return undefined;
}

/** Public, but behind the CAPTCHA if one is on. For calls that create an account or send email. */
export function humanProcedure(action: HumanAction) {
  return publicProcedure.input(humanInput).use(async ({ ctx, input, next }) => {
    const refusal = await checkHuman(ctx.container, action, input.turnstileToken);
    if (refusal) throw refusal();
    return next();
  });
}
