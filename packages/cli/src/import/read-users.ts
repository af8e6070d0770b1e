import { fromApp } from "../lib/app.ts";
import { countProgress } from "../lib/progress.ts";
import { type Cells, type Field, fieldOf, toId, toText } from "./columns.ts";
import { addDetails, joinParts } from "./join.ts";
import { openRows } from "./open-rows.ts";
import type { DateOrder } from "./read-date.ts";
import type { FirebaseParameters } from "./read-hash.ts";
import { type Details, type ImportedUser, readDetails, readUser } from "./read-user.ts";
import { type StagedRow, Staging } from "./staging.ts";
import { recognise } from "./systems.ts";

const { normalizeEmail } = await fromApp("fields", "normalizeEmail");

/** `file` is an index into the files that were given. */
export type Reading = { line: number; file?: number } & (
  | { user: ImportedUser }
  | { problem: string }
);

export interface ReadOptions {
  /** One for each file. */
  encodings?: string[];
  dateOrder?: DateOrder;
  firebase?: FirebaseParameters;
  /** Called once each file is read, with all of its columns. */
  onFile?: (file: string, columns: string[]) => void;
}

function cellOf(cells: Cells, field: Field): string | undefined {
  const cell = cells.find(([column]) => fieldOf(column) === field);
  return cell && toText(cell[1]).replace(/^'/, "");
}

/** A row of a table of second factors names its columns in a way that only makes sense there. */
function asFactor(cells: Cells): Cells {
  const row = Object.fromEntries(cells);
  if (row.status === "unverified") return [];
  return "secret" in row ? [["totp_secret", toText(row.secret) || "none"]] : cells;
}

function stage(
  staging: Staging,
  at: Pick<StagedRow, "file" | "line">,
  cells: Cells,
  options: ReadOptions,
): void {
  const [address, userId, ownId] = (["email", "userId", "id"] as const).map((it) =>
    cellOf(cells, it),
  );
  const isDetail =
    !!userId &&
    (address === undefined ? !userId.includes("|") : !!ownId && !!cellOf(cells, "provider"));
  let id = (isDetail ? userId : ownId || userId) || null;
  try {
    id &&= toId(id);
    if (isDetail)
      return staging.add({
        ...at,
        id,
        data: JSON.stringify(readDetails(asFactor(cells), options.firebase)),
      });
    const user = readUser(cells, options.dateOrder, options.firebase);
    const earlier = staging
      .where("email = ? and +file = ? and +problem is null limit 5", user.email, at.file)
      // Auth0 has an account for each provider.
      .find((it) => !(id?.includes("|") && it.id !== id));
    const problem = earlier && `${user.email} is also on line ${earlier.line}`;
    staging.add({ ...at, id, email: user.email, data: JSON.stringify(user), problem });
  } catch (error) {
    const email = isDetail ? null : (normalizeEmail(address ?? "") ?? (id && ""));
    staging.add({ ...at, id, email, problem: (error as Error).message });
  }
}

/** What becomes of a row that was read well: a user, a refusal, or nothing if it is part of another. */
function resolve(
  staging: Staging,
  row: StagedRow,
  files: { system: string; isDamaged: boolean }[],
) {
  if (row.email === null) {
    const hasUser = staging.where("id = ? and +email is not null limit 1", row.id).length > 0;
    return hasUser ? undefined : { problem: `no user in these files has the id ${row.id}` };
  }
  const rows = staging.where("email = ?", row.email);
  const parts = rows
    .filter((it) => !it.problem)
    .map((it) => ({ ...it, user: JSON.parse(it.data ?? "") as ImportedUser }));
  const { main, user, refused } = joinParts(parts);
  const isThis = (it: { file: number; line: number; user: ImportedUser }) =>
    it.file === row.file && it.line === row.line && (it.user.oldIds?.[0] ?? null) === row.id;
  if (refused.some(isThis))
    return {
      problem: `${row.email} also belongs to the account ${user.oldIds?.[0]}, which is imported instead`,
    };
  if (!isThis(main)) return undefined;

  // What could not be read might have been a ban, so its user does not come in without it.
  const byId = (user.oldIds ?? []).flatMap((id) => staging.where("id = ?", id));
  const isOurSystem = (it: StagedRow) => files[it.file]?.system === files[row.file]?.system;
  const related = [...rows, ...byId.filter((it) => it.email === null || isOurSystem(it))];
  const isIn = (file: number) => related.some((it) => it.file === file && !it.problem);
  const bad = related.find((it) => it.problem && (it.email === null || !isIn(it.file)));
  if (bad) return { problem: `their row on line ${bad.line} of another file is rejected` };
  if (files.some((it, file) => it.isDamaged && !isIn(file)))
    return { problem: "another file has unreadable rows, and one may be theirs" };
  const details = related.filter((it) => it.email === null);
  const namesake = (it: StagedRow) => it.email && it.email !== row.email && !it.problem;
  if (
    related.some((it) => namesake(it) && it.file !== row.file) ||
    (details.length > 0 && byId.some(namesake))
  )
    return { problem: `the id ${row.id} is given with two emails` };

  const isRepeatBanned = rows.some(
    (it) => it.data && (JSON.parse(it.data) as ImportedUser).isBanned,
  );
  const whole = details.reduce(
    (all, it) => addDetails(all, JSON.parse(it.data ?? "") as Details),
    user,
  );
  return { user: { ...whole, isBanned: whole.isBanned || isRepeatBanned } };
}

/** Streams the users of one or more files, joined, and the rejected rows with their causes. */
export async function* readUsers(
  paths: string | string[],
  options: ReadOptions = {},
): AsyncGenerator<Reading> {
  using staging = new Staging();
  const files = [];
  const countRow = countProgress("rows read");
  for (const [file, path] of [paths].flat().entries()) {
    const columns = new Set<string>();
    let isDamaged = false;
    for await (const row of await openRows(path, options.encodings?.[file])) {
      if ("problem" in row) {
        isDamaged = true;
        staging.add({ file, ...row });
      } else {
        for (const [column] of row.cells) if (column.trim()) columns.add(column);
        stage(staging, { file, line: row.line }, row.cells, options);
      }
      countRow();
    }
    options.onFile?.(path, [...columns]);
    files.push({ system: recognise([...columns]).name.replace(" (hashes)", ""), isDamaged });
  }
  for (const row of staging.all()) {
    const result = row.problem ? { problem: row.problem } : resolve(staging, row, files);
    if (result) yield { file: row.file, line: row.line, ...result };
  }
}
