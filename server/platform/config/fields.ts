// The pieces from which platform/config.ts and each feature's settings.ts build their settings.
import { z } from "zod";

export const MINUTE = 60;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const positive = z.int().positive();
export const enabled = z.boolean().default(true);

/** `enabled` for an opt-in feature: off until cruz.config.ts says otherwise, but on in `npm test`. */
export const optIn = z.boolean().default(process.env.TEST_OPT_INS === "true");

/** A group of settings, which cruz.config.ts may leave out since each has a default. */
export function section<Shape extends z.ZodRawShape>(shape: Shape) {
  const group = z.strictObject(shape);
  return group.prefault({} as z.input<typeof group>);
}

export function limit(max: number, windowSeconds: number) {
  return section({ max: positive.default(max), windowSeconds: positive.default(windowSeconds) });
}
