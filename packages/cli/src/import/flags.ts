// The flags of `users:import`, beside those that other commands share.
import { type Command, InvalidArgumentError, Option } from "@commander-js/extra-typings";

const matching = (pattern: RegExp, expected: string) => (typed: string) => {
  if (!pattern.test(typed)) throw new InvalidArgumentError(`It needs ${expected}.`);
  return typed;
};
const count = matching(/^[1-9]\d*$/, "a whole number above 0");
const cost = matching(/^[1-9]\d?$/, "a number from 1 to 99");
const provider = matching(/^[^=]+=https?:\/\/.+/, "a name, an equals sign and a URL");
function encodings(typed: string): string[] {
  try {
    return typed.split(",").map((name) => new TextDecoder(name).encoding);
  } catch {
    throw new InvalidArgumentError("It needs a name such as windows-1252, macintosh or utf-16le.");
  }
}
const policy = ["ban", "ignore"] as const;

export function importOptions(command: Command) {
  return command
    .argument("<files...>", "CSV, JSON or JSON lines")
    .addOption(new Option("--keep-ids", "keep each user's id").conflicts("map"))
    .option("--map <file>", "write each old id beside its new one")
    .addOption(new Option("--locks <what>", "what to do with a locked user").choices(policy))
    .addOption(
      new Option(
        "--second-factors <what>",
        "what to do with a user whose second factor cannot be imported",
      ).choices(policy),
    )
    .option("--without-sso", "import users without their single sign-on")
    .option(
      "--provider <name=issuer>",
      "a provider's issuer URL. You can repeat it",
      (typed, earlier: string[] | undefined) => [...(earlier ?? []), provider(typed)],
    )
    .option("--limit <count>", "stop after this many new users", count)
    .option(
      "--encoding <names>",
      "for a file that is not UTF-8, such as windows-1252. One for each file, with commas between",
      encodings,
    )
    .addOption(
      new Option("--date-order <order>", "for dates such as 03/04/2020").choices([
        "dmy",
        "mdy",
      ] as const),
    )
    .option("--firebase-rounds <number>", "from Firebase's hash parameters", cost)
    .option("--firebase-mem-cost <number>", "from the same place", cost)
    .option(
      "--firebase-salt-separator <base64>",
      "from the same place",
      matching(/^[\w+/=-]*$/, "base64"),
    );
}

export type ImportOptions = ReturnType<ReturnType<typeof importOptions>["opts"]>;
