import path from "node:path";
import type { Batch } from "../lib/database.ts";
import { countProgress } from "../lib/progress.ts";
import { admit, type Policy } from "./admit.ts";
import { fieldOf } from "./columns.ts";
import { startMap } from "./id-map.ts";
import { listIssuers } from "./issuers.ts";
import { requireRoomFor } from "./needs.ts";
import { type Membership, reportOrganizations } from "./organizations.ts";
import { lazyVault, listTables } from "./own-format.ts";
import { type Reading, readUsers } from "./read-users.ts";
import { banImported, countNew, findTaken, newIdOf, type NewUser, saveNew } from "./save-users.ts";
import type { ImportFlags } from "./settings.ts";
import { adaptSso } from "./sso.ts";
import { recognise } from "./systems.ts";

const USERS_PER_BATCH = 500;
// D1 takes a value of up to 2 MB, and one user may have many organisations and passkeys.
const CHARACTERS_PER_BATCH = 400_000;
const ASSUME_GOOGLE = ["Clerk", "Firebase"];

function describeFile(file: string, columns: string[], isAlone: boolean): string {
  const { name, caution } = recognise(columns);
  const { used = [], ignored = [] } = Object.groupBy(columns, (it) =>
    fieldOf(it) ? "used" : "ignored",
  );
  console.log(`${path.basename(file)} is from ${name}.\n  Used: ${used.join(", ")}`);
  if (ignored.length > 0) console.log(`  Not imported: ${ignored.join(", ")}`);
  if (caution && (isAlone || name === "Auth0")) console.log(`  ${caution}`);
  if (name === "Firebase" && !columns.includes("mfaInfo"))
    console.log(
      "  Warning: no user has mfaInfo. Firebase leaves second factors out of its CSV, and out of JSON exports before July 2026. If you use them, update firebase-tools and export as JSON.",
    );
  return name;
}

function findIdProblem(id: string): string | undefined {
  if (!/^[\w|:.@+=-]{1,100}$/.test(id))
    return "--keep-ids needs an id of up to 100 letters, digits and signs such as - or |";
  // Browsers resolve the dots, and React Router takes the ending for a request for data.
  if (/^\.\.?$|\.data$/.test(id))
    return `the id ${id} cannot be part of a URL, as ".", ".." and ids that end in ".data" mean something else there. Change it, or use --map`;
  return undefined;
}

/** The users who would come in, with nothing printed or counted. */
async function* previewUsers(flags: ImportFlags, policy: Policy) {
  const quiet = { ...policy, count() {} };
  const onFile = (_: string, columns: string[]) =>
    void (quiet.assumesGoogle ||= ASSUME_GOOGLE.includes(recognise(columns).name));
  for await (const reading of readUsers(flags.files, { ...flags, onFile })) {
    const user = "user" in reading && admit(reading.user, quiet);
    if (user) yield user;
  }
}

/** Imports the files, prints what it finds, and gives the totals. */
export async function importUsers(batch: Batch, flags: ImportFlags) {
  const totals = { added: 0, known: 0, rejected: 0, waiting: 0 };
  const counts = new Map<string, number>();
  const count = (what: string) => void counts.set(what, (counts.get(what) ?? 0) + 1);
  const tables = await listTables(batch);
  const issuers = { ...(await listIssuers(flags.isRemote)), ...flags.issuers };
  const policy: Policy = { ...flags, issuers, tables, assumesGoogle: false, count };
  await requireRoomFor(batch, tables, previewUsers(flags, policy));
  const addToMap = flags.map && !flags.isDryRun ? startMap(flags.map) : undefined;
  const vault = lazyVault(flags.isRemote);
  let admins: number | undefined;
  const organizations = new Map<string, Membership>();

  function reject({ line, file = 0 }: Reading, problem: string): void {
    const of = flags.files.length > 1 ? ` of ${path.basename(flags.files[file] ?? "")}` : "";
    console.log(`Line ${line}${of} is rejected: ${problem}`);
    totals.rejected += 1;
  }

  async function save(pending: [Reading, NewUser & { id: string }][]): Promise<void> {
    const ids = pending.map(([, user]) => user.id);
    const taken = flags.keepsIds ? await findTaken(batch, ids) : new Map<string, string>();
    const users = pending.flatMap(([reading, user]) => {
      const holder = taken.get(user.id) ?? user.email;
      taken.set(user.id, holder);
      if (holder !== user.email) reject(reading, `the id ${user.id} belongs to ${holder}`);
      return holder === user.email ? user : [];
    });
    const withRights = users.filter((it) => it.own?.isAdmin);
    if (withRights.length > 0) admins = (admins ?? 0) + (await countNew(batch, withRights));
    for (const it of users.flatMap((user) => user.own?.organizations ?? []))
      organizations.set(it.id, it);
    const added = await (flags.isDryRun ? countNew(batch, users) : saveNew(batch, users, tables));
    const bannedNow =
      flags.isDryRun || added === users.length ? 0 : await banImported(batch, users);
    if (bannedNow > 0) console.log(`${bannedNow} whom an earlier run imported are now banned.`);
    totals.added += added;
    totals.known += users.length - added;
    if (!addToMap) return;
    // An account that someone else made for the address is not theirs, and is not mapped.
    const ours = await findTaken(batch, ids);
    addToMap(
      users.flatMap(({ id, email, oldIds = [] }) =>
        ours.has(id) ? oldIds.map((old) => [old, id, email]) : [],
      ),
    );
  }

  function onFile(file: string, columns: string[]): void {
    const system = describeFile(file, columns, flags.files.length === 1);
    policy.assumesGoogle ||= ASSUME_GOOGLE.includes(system);
  }

  const pending: Parameters<typeof save>[0] = [];
  let characters = 0;
  async function saveWithinLimit(): Promise<void> {
    characters = 0;
    while (pending.length > 0 && totals.added < flags.limit)
      await save(pending.splice(0, flags.limit - totals.added));
  }
  let countRow: (() => void) | undefined;
  for await (const reading of readUsers(flags.files, { ...flags, onFile })) {
    (countRow ??= countProgress("rows done"))();
    if ("problem" in reading) {
      reject(reading, reading.problem);
      continue;
    }
    const id = flags.keepsIds ? (reading.user.oldIds?.[0] ?? "") : newIdOf(reading.user);
    const problem = findIdProblem(id);
    if (problem) {
      reject(reading, problem);
      continue;
    }
    const user: NewUser | undefined = admit(reading.user, policy);
    if (!user) {
      totals.waiting += 1;
      continue;
    }
    if (flags.map && !user.oldIds?.length) count("Left out of the map, for want of an id");
    if (user.hashKind && !user.passwordHash)
      console.log(`${user.email} gets no password. The hash is ${user.hashKind}.`);
    if (user.totpSecret)
      user.totp = {
        sealed: await vault().seal(`totp ${id}`, user.totpSecret),
        keyId: vault().keyId,
      };
    for (const it of user.own?.organizations ?? []) await adaptSso(it, id, vault);
    pending.push([reading, { ...user, id }]);
    characters += JSON.stringify(user).length;
    if (pending.length === USERS_PER_BATCH || characters > CHARACTERS_PER_BATCH)
      await saveWithinLimit();
    if (totals.added >= flags.limit) break;
  }
  await saveWithinLimit();
  if (totals.added >= flags.limit)
    console.log("That is the --limit. Run this again for any others.");

  for (const what of [...counts.keys()].toSorted()) console.log(`${what}: ${counts.get(what)}`);
  if (admins !== undefined)
    console.log(`Admins ${flags.isDryRun ? "to be made" : "made"}: ${admins}`);
  await reportOrganizations(batch, [...organizations.values()]);
  if (counts.has("Passwords, firebase-scrypt"))
    console.log("Firebase's passwords work once the secret FIREBASE_SIGNER_KEY is set.");
  if (totals.known > 0 && counts.has("Banned"))
    console.log(
      "A ban in these files reaches only the accounts that were imported from the same users.",
    );
  return totals;
}
