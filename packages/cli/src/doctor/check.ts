/** Each check so far, as "ok", "note" or "FAIL" and its title. */
export const results: string[] = [];

export function ensure(isTrue: unknown, advice: string): asserts isTrue {
  if (!isTrue) throw new Error(advice);
}

/** Prints one check's result. Only a failure of a `required` one fails the script. */
export async function check(
  title: string,
  level: "required" | "advice",
  body: () => unknown,
): Promise<void> {
  try {
    await body();
    results.push(`ok    ${title}`);
    console.log(results.at(-1));
  } catch (error) {
    const advice = (error as Error).message.replace(/^/gm, "        ");
    results.push(`${level === "required" ? "FAIL" : "note"}  ${title}`);
    console.log(`${results.at(-1)}\n${advice}`);
    if (level === "required") process.exitCode = 1;
  }
}
