// Deletes the rows that depend on one row a part at a time, since D1 stalls on a large cascade.
// `table` must have the primary key `id`.
import { getTableName, type SQL, sql } from "drizzle-orm";
import { type SQLiteTable, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { Change } from "../../platform/change.ts";
import type { Container, Runtime } from "../../platform/container.ts";
import {
  effectOf,
  readReferences,
  type Reference,
  referencesBelow,
  referencesToBlockers,
} from "./foreign-keys.ts";
import { STEP, type Walk, walkDown } from "./walk.ts";

/** With their indexes, this many rows stay under 5,000 rows written. */
const ROWS_PER_BATCH = 500;
const BATCHES_PER_JOB = 10;
/** SQLite cascades by triggers, which D1 nests only ten deep. */
const MAX_CASCADE_DEPTH = 9;
// D1 limits a value to 2 MB, and these are the most that fit: as rowids, and as whole steps.
const ROWS_CHECKED_FOR_BLOCKERS = 200_000;
const LONGEST_CHAIN = 50_000;

interface Step {
  via: number;
  rowid: number;
  depth: number;
  isBlocker: number;
}

/** Adds to the batch that deletes some rows of `table`, which `isInBatch` picks. */
type BeforeDelete = (change: Change, table: string, isInBatch: SQL) => void;

const createCache = (_runtime: Runtime): { references?: Reference[] } => ({});

async function planWalk(container: Container, root: SQLiteTable, id: string): Promise<Walk> {
  const cache = container.runtime.once(createCache);
  const all = (cache.references ??= await readReferences(container.db));
  const table = getTableName(root);
  return { table, id, references: referencesBelow(all, table), limit: ROWS_PER_BATCH + 1 };
}

async function readSteps({ db }: Container, walk: Walk): Promise<Step[]> {
  return walk.references.length > 0 ? db.select(STEP).from(walkDown(walk)) : [];
}

/** The table of a row that would forbid the deletion, if there is one. */
async function findBlocker({ db }: Container, walk: Walk): Promise<string | undefined> {
  const only = referencesToBlockers(walk.references);
  if (only.length === 0) return undefined;
  const [blocker] = await db
    .select(STEP)
    .from(walkDown({ ...walk, only, limit: ROWS_CHECKED_FOR_BLOCKERS }))
    .where(STEP.isBlocker)
    .limit(1);
  return blocker && walk.references[blocker.via]?.child;
}

/** RESTRICT also forbids what the same cascade would have deleted a moment later. */
function fitsOneBatch({ references }: Walk, steps: Step[]): boolean {
  return (
    steps.length <= ROWS_PER_BATCH &&
    steps.every(
      (it) => it.depth <= MAX_CASCADE_DEPTH && references[it.via]?.onDelete !== "RESTRICT",
    )
  );
}

/** Whether to delete the row, and all that depends on it, in one batch. If a foreign key forbids it, that batch fails as a whole. */
export async function isCascadeSmall(
  container: Container,
  table: SQLiteTable,
  id: string,
): Promise<boolean> {
  const walk = await planWalk(container, table, id);
  const [steps, blocker] = await Promise.all([
    readSteps(container, walk),
    findBlocker(container, walk),
  ]);
  return !!blocker || fitsOneBatch(walk, steps);
}

/** For a deletion that is put off: throws now if a foreign key would forbid it. */
export async function requireDeletable(
  container: Container,
  table: SQLiteTable,
  id: string,
): Promise<void> {
  const blocker = await findBlocker(container, await planWalk(container, table, id));
  if (blocker) throw new Error(`A foreign key of ${blocker} forbids this deletion.`);
}

/** `finished` are the rows whose dependents all came before them. `path` leads to where the walk was cut off. */
function splitSteps(steps: Step[], limit: number): { finished: Step[]; path: Step[] } {
  const finished: Step[] = [];
  const path: Step[] = [];
  for (const step of steps) {
    finished.push(...path.splice(step.depth - 1).toReversed());
    path.push(step);
  }
  if (steps.length < limit) finished.push(...path.splice(0).toReversed());
  return { finished, path };
}

/** Deletes some batches of what depends on the row. Resolves to true once the rest must go in one batch. */
export async function shrinkCascade(
  container: Container,
  table: SQLiteTable,
  id: string,
  beforeDelete?: BeforeDelete,
): Promise<boolean> {
  const walk = await planWalk(container, table, id);
  for (let batch = 0; batch < BATCHES_PER_JOB; batch++) {
    const steps = await readSteps(container, walk);
    if (fitsOneBatch(walk, steps) || steps.some((it) => it.isBlocker)) return true;
    const { finished, path } = splitSteps(steps, walk.limit);
    if (finished.length > 0) {
      const change = new Change(container).onlyIf(isUnchanged(walk, steps));
      removeRows(container, change, walk, finished.slice(0, ROWS_PER_BATCH), beforeDelete);
      await change.commit();
      continue;
    }
    // Rows that refer to each other in a ring can only go together. A long chain needs a longer walk.
    const isRing = new Set(path.map((it) => `${it.via} ${it.rowid}`)).size < path.length;
    if (isRing || walk.limit >= LONGEST_CHAIN) return true;
    walk.limit = Math.min(walk.limit * 10, LONGEST_CHAIN);
  }
  return false;
}

/** SQLite may give someone else's new row the rowid of one that another job has just deleted. */
function isUnchanged(walk: Walk, steps: Step[]): SQL {
  const seen = JSON.stringify(steps.map((it) => [it.via, it.rowid, it.depth, it.isBlocker]));
  const step = sql.join(Object.values(STEP), sql`, `);
  return sql`(select json_group_array(json_array(${step})) from ${walkDown(walk)}) = ${seen}`;
}

/** The deepest go first, so that no statement has anything left to cascade to. */
function removeRows(
  { db }: Container,
  change: Change,
  { references }: Walk,
  steps: Step[],
  beforeDelete?: BeforeDelete,
): void {
  const deepestFirst = steps.toSorted((a, b) => b.depth - a.depth);
  for (const alike of Map.groupBy(deepestFirst, (it) => `${it.depth} ${it.via}`).values()) {
    const reference = references[alike[0]!.via]!;
    const { child, from } = reference;
    const rowids = JSON.stringify(alike.map((it) => it.rowid));
    const isInBatch = sql`rowid in (select value from json_each(${rowids}))`;
    const table = sqliteTable(child, Object.fromEntries(from.map((it) => [it, text(it)])));
    if (effectOf(reference) === "clear") {
      const nulls = Object.fromEntries(from.map((it) => [it, null]));
      change.add(db.update(table).set(nulls).where(isInBatch));
    } else {
      beforeDelete?.(change, child, isInBatch);
      change.add(db.delete(table).where(isInBatch));
    }
  }
}
