// Questions for a person at a terminal.
import { confirm, isCancel, multiselect } from "@clack/prompts";

export const hasTerminal = (): boolean => !!process.stdin.isTTY && !!process.stdout.isTTY;

/** Whether the user answers yes. With no terminal, that is `otherwise`. */
export async function askYesOrNo(message: string, otherwise = false): Promise<boolean> {
  if (!process.stdin.isTTY) return otherwise;
  return (await confirm({ message, initialValue: false })) === true;
}

export async function askWhich(
  message: string,
  options: { value: string; label: string }[],
): Promise<string[]> {
  const answer = await multiselect({ message, options, required: false });
  if (isCancel(answer)) throw new Error("Cancelled. Nothing was changed.");
  return answer;
}
