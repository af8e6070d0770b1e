import path from "node:path";
import { isDryRun, readFlags } from "../lib/cli.ts";
import { chooseEnvironment, REMOTE_FLAGS } from "../lib/environment.ts";
import type { DateOrder } from "./read-date.ts";
import { FIREBASE_DEFAULTS } from "./read-hash.ts";

const USAGE = `Usage: npm run users:import -- FILE... [--dry-run] [--remote [--env NAME]] [--keep-ids | --map FILE]
  [--locks ban|ignore] [--second-factors ban|ignore] [--without-sso] [--provider NAME=ISSUER]
  [--limit COUNT] [--encoding NAME] [--date-order dmy|mdy]
  [--firebase-rounds 8] [--firebase-mem-cost 14] [--firebase-salt-separator Bw==]`;

const CHOICES = {
  "date-order": /^(dmy|mdy)$/,
  limit: /^[1-9]\d*$/,
  locks: /^(ban|ignore)$/,
  "second-factors": /^(ban|ignore)$/,
  "firebase-rounds": /^[1-9]\d?$/,
  "firebase-mem-cost": /^[1-9]\d?$/,
  "firebase-salt-separator": /^[\w+/=-]*$/,
  provider: /^[^=]+=https?:\/\/.+/,
};

export type ImportFlags = ReturnType<typeof readImportFlags>;

export function readImportFlags() {
  const text = { type: "string" } as const;
  const { values, positionals } = readFlags({
    allowPositionals: true,
    options: {
      ...REMOTE_FLAGS,
      "dry-run": { type: "boolean" },
      "keep-ids": { type: "boolean" },
      "without-sso": { type: "boolean" },
      provider: { ...text, multiple: true },
      help: { type: "boolean" },
      map: text,
      limit: text,
      encoding: text,
      "date-order": text,
      locks: text,
      "second-factors": text,
      "firebase-rounds": text,
      "firebase-mem-cost": text,
      "firebase-salt-separator": text,
    },
  });
  chooseEnvironment(values);
  for (const [name, allowed] of Object.entries(CHOICES)) {
    const wrong = [values[name as keyof typeof CHOICES] ?? []]
      .flat()
      .find((it) => !allowed.test(it));
    if (wrong !== undefined) throw new Error(`--${name} cannot be "${wrong}".\n${USAGE}`);
  }
  if (positionals.length === 0 || (values.map && values["keep-ids"])) throw new Error(USAGE);

  // npm runs scripts from the project's root, and says where the user was.
  const locate = (file: string) => path.resolve(process.env.INIT_CWD ?? "", file);
  const issuers = values.provider?.map((it) => it.split(/=(.*)/).slice(0, 2) as [string, string]);
  return {
    files: positionals.map(locate),
    map: values.map && locate(values.map),
    isRemote: values.remote,
    isDryRun: isDryRun(values),
    limit: Number(values.limit ?? Infinity),
    keepsIds: values["keep-ids"] ?? false,
    dropsSso: values["without-sso"] ?? false,
    answers: { lock: values.locks, "second factor": values["second-factors"] },
    issuers: Object.fromEntries(issuers ?? []),
    encoding: values.encoding,
    dateOrder: values["date-order"] as DateOrder | undefined,
    firebase: {
      rounds: Number(values["firebase-rounds"] ?? FIREBASE_DEFAULTS.rounds),
      memoryCost: Number(values["firebase-mem-cost"] ?? FIREBASE_DEFAULTS.memoryCost),
      saltSeparator: values["firebase-salt-separator"] ?? FIREBASE_DEFAULTS.saltSeparator,
    },
  };
}
