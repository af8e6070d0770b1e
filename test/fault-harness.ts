import { expect } from "vitest";
import { MINUTE, TestApp } from "./app.ts";
import { outcome } from "./client.ts";
import type { Scenario } from "./scenario.ts";
import { clearStorage, dumpD1, dumpKv } from "./storage.ts";

interface Fault {
  /** Which call to D1, KV or the queue fails, counting from 0. */
  at: number;
  when: "before" | "after";
}

/** What became of each table's rows, without the values, which differ from run to run. */
function changesBetween(before, after) {
  const changes = [];
  // An attempt that fails may still have been counted.
  for (const table of Object.keys(after).filter((name) => name !== "throttles")) {
    const old = new Map(before[table].map((row) => [row.rowid, row]));
    for (const row of after[table]) {
      const columns = Object.keys(row).filter(
        (column) => row[column] !== old.get(row.rowid)?.[column],
      );
      if (!old.delete(row.rowid))
        changes.push(`${table}: added ${table === "mailbox" ? row.subject : (row.action ?? "")}`);
      else if (columns.length > 0) changes.push(`${table}: changed ${columns.join()}`);
    }
    changes.push(...[...old].map(() => `${table}: removed`));
  }
  return changes.toSorted();
}

async function recover(app) {
  app.takeDown();
  await app.settle();
  app.advance(3 * MINUTE);
  await app.sweep();
  return dumpD1();
}

async function checkInvariants(tables) {
  expect(tables.jobs, "the outbox").toEqual([]);
  const owners = (rows, column) => rows.map((row) => row[column]).toSorted();
  expect(owners(tables.profiles, "user_id"), "profiles").toEqual(owners(tables.identities, "id"));
  // The app's own keys share the namespace.
  const cached = Object.keys(await dumpKv()).filter((key) => /^[0-9a-f]{64}$/.test(key));
  expect(owners(tables.sessions, "token_hash"), "cached sessions").toEqual(
    expect.arrayContaining(cached),
  );
}

/** Plays a scenario from empty storage, lets the sweep run, and reports what it changed. */
async function play(arrange: Scenario, fault?: Fault) {
  await clearStorage();
  const app = new TestApp();
  const act = await arrange(app);
  const before = await recover(app);

  let calls = 0;
  app.intercept = async (call) => {
    if (calls++ !== fault?.at) return call.run();
    if (fault.when === "after") await call.run();
    throw new Error("Network connection lost.");
  };
  const answer = await outcome(act());
  await app.settle();
  const callsMade = calls;

  let after = await recover(app);
  // Only a call that changed nothing is tried again, so every run must end in the same changes.
  if (answer !== "OK" && changesBetween(before, after).length === 0) {
    await act();
    after = await recover(app);
  }
  await checkInvariants(after);
  return { answer, callsMade, changes: changesBetween(before, after) };
}

/**
 * Fails each of a scenario's calls in turn, once before and once after it takes effect. Each time,
 * it must make all of its changes, or none and then all on a retry. Returns the faults tried.
 */
export async function tryEveryFault(arrange: Scenario) {
  const clean = await play(arrange);
  expect(clean.answer).toBe("OK");
  for (let at = 0; at < clean.callsMade; at += 1) {
    for (const when of ["before", "after"] as const) {
      const { answer, changes } = await play(arrange, { at, when });
      expect(["OK", "UNAVAILABLE"], `call ${at}, ${when}`).toContain(answer);
      expect(changes, `call ${at}, ${when}`).toEqual(clean.changes);
    }
  }
  return 2 * clean.callsMade;
}
