import { expect } from "vitest";

/** Fails with all that the command printed, which a diff of its result would cut short. */
export async function succeed(command: Promise<{ isOk: boolean; output: string }>): Promise<void> {
  const { isOk, output } = await command;
  expect(isOk, output).toBe(true);
}
