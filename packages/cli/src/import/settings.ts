// Turns the flags of `users:import` into what the importer works with.
import path from "node:path";
import type { Target } from "../lib/environment.ts";
import type { ImportOptions } from "./flags.ts";
import { FIREBASE_DEFAULTS } from "./read-hash.ts";

export type ImportFlags = ReturnType<typeof readImportFlags>;

export function readImportFlags(
  files: string[],
  flags: ImportOptions & Target & { dryRun?: boolean },
) {
  // npm runs scripts from the project's root, and says where the user was.
  const locate = (file: string) => path.resolve(process.env.INIT_CWD ?? "", file);
  const issuers = flags.provider?.map((it) => it.split(/=(.*)/).slice(0, 2) as [string, string]);
  // A code page would garble, without an error, another file that is UTF-8.
  if (flags.encoding && flags.encoding.length !== files.length)
    throw new Error(
      "--encoding needs one name for each file, in their order, such as --encoding utf-8,windows-1252.",
    );
  return {
    files: files.map(locate),
    map: flags.map && locate(flags.map),
    isRemote: flags.remote,
    isDryRun: !!flags.dryRun,
    limit: Number(flags.limit ?? Infinity),
    keepsIds: !!flags.keepIds,
    dropsSso: !!flags.withoutSso,
    answers: { lock: flags.locks, "second factor": flags.secondFactors },
    issuers: Object.fromEntries(issuers ?? []),
    encodings: flags.encoding,
    dateOrder: flags.dateOrder,
    firebase: {
      rounds: Number(flags.firebaseRounds ?? FIREBASE_DEFAULTS.rounds),
      memoryCost: Number(flags.firebaseMemCost ?? FIREBASE_DEFAULTS.memoryCost),
      saltSeparator: flags.firebaseSaltSeparator ?? FIREBASE_DEFAULTS.saltSeparator,
    },
  };
}
