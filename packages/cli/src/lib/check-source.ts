import { run, tryRun } from "./cli.ts";

export function checkFormat(): void {
  const { ok, output } = tryRun("oxfmt", ["--list-different"]);
  if (!ok) throw new Error(`${output.trim()}\n\nNot formatted. Run \`npm run format\`.`);
}

/** Format, lint and types. */
export function checkSource(): void {
  checkFormat();
  run("react-router", ["typegen"]);
  run("oxlint");
  run("tsc");
}
