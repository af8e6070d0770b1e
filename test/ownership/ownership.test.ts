import * as fc from "fast-check";
import { test } from "vitest";
import { accessRules, expectEntries, procedures } from "../procedures.ts";
import { clearStorage } from "../storage.ts";
import { World } from "./world.ts";

// For a long run: VITE_SEQUENCES=5000 VITE_SEED=2 npx vitest run ownership.test
const SEQUENCES = Number(import.meta.env.VITE_SEQUENCES ?? 60);
const SEED = Number(import.meta.env.VITE_SEED ?? 1);

const moveFiles = import.meta.glob("../../server/*/tests/moves.ts", { eager: true });
const accessFiles = import.meta.glob("../../server/*/tests/access.ts", { eager: true });
const features = Object.values(moveFiles);
const mutations = Object.keys(procedures).filter((path) => procedures[path] === "mutation");

/** A feature with no moves.ts is played with the inputs of its access table. */
const plainMoves = Object.entries(accessFiles)
  .filter(([file]) => !(file.replace("access.ts", "moves.ts") in moveFiles))
  .flatMap(([, { access }]) => Object.keys(access).filter((path) => mutations.includes(path)))
  .map((path) => [
    path,
    ({ api, notes, world }) => {
      const { input } = accessRules[path];
      const known = { orgId: notes.orgId, userId: world.userId };
      return path
        .split(".")
        .reduce((it, key) => it[key], api)
        .mutate(typeof input === "function" ? input(known) : input);
    },
  ]);

/** By procedure. A name may go on after a comma, for a second way to use the same one. */
const moves = Object.assign(Object.fromEntries(plainMoves), ...features.map((it) => it.moves));

test("every mutation has a move, in its feature's tests/moves.ts", () => {
  expectEntries(Object.keys(moves), mutations, "tests/moves.ts, or tests/access.ts if it has none");
});

test(
  "whatever they all do, the owner gets the account back and the stranger keeps nothing",
  { timeout: 2000 * SEQUENCES },
  async () => {
    const often = features.flatMap((it) => it.often ?? []);
    const name = fc.oneof(
      { weight: 6, arbitrary: fc.constantFrom(...often) },
      { weight: 3, arbitrary: fc.constantFrom(...Object.keys(moves)) },
      { weight: 1, arbitrary: fc.constantFrom("wait", "wait", "send the open page") },
      {
        weight: 2,
        arbitrary: fc.constantFrom("password", "password", "cookie", "cookie", "jwt", "inbox"),
      },
    );
    const people = [
      ...Array(3).fill("owner"),
      ...Array(6).fill("stranger"),
      "reader",
      "impersonator",
    ];
    const step = fc.tuple(fc.constantFrom(...people), name, fc.nat(11));
    const start = fc.constantFrom(
      "squatter",
      "squatter, verified elsewhere",
      "squatter, verified elsewhere",
      "unverified",
      "unverified, then verified elsewhere",
      "password",
      "password",
      "cookie",
      "cookie",
      "jwt",
      "inbox",
      "inbox",
      "moved",
      "moved with a second factor",
    );
    const habit = fc.constantFrom("undo", "undo", "reset", "reset", "both");
    const lastMove = fc.option(fc.tuple(fc.constantFrom(...often), fc.nat(11)), { freq: 2 });

    async function play(kind, steps, ownersHabit, last) {
      await clearStorage();
      const world = new World();
      Object.assign(world.app.env, ...features.map((it) => it.vars));
      await world.start(kind, moves);
      for (const feature of features) await feature.setUp?.(world);
      for (const [who, what, number] of steps) {
        // Without an undo, the old inbox is only one more stranger's.
        const isIdle = who === "reader" && !world.wasTakenByOldInbox;
        if (what === "wait") await world.wait(number);
        else if (what in world.leaks) await world.leaks[what]();
        else if (isIdle) await world.play(world.reader, moves["account.undo"], number);
        else
          await world.play(world[who], moves[what] ?? (({ notes }) => notes.sendPage?.()), number);
        for (const feature of features) await feature.check?.(world);
      }
      const meanwhile = last && (() => world.play(world.stranger, moves[last[0]], last[1]));
      await world.recover(ownersHabit, meanwhile);
      await world.expectStrangerOut();
      await world.app.settle();
    }
    const steps = fc.array(step, { minLength: 1, maxLength: 24, size: "max" });
    const sequences = fc.asyncProperty(start, steps, habit, lastMove, play);
    await fc.assert(sequences, { seed: SEED, numRuns: SEQUENCES, unbiased: true });
  },
);
