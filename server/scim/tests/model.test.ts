// Invitations, logins, removals, mappings and the directory's calls in any order, and two at once.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { outcome } from "#test/client.ts";
import { clearStorage, query } from "#test/storage.ts";
import { startWithGroups } from "./vendor.ts";

const ROLES = ["ADMIN", "MEMBER", "VIEWER"];
const NOBODY = { isActive: null, groups: [], role: null, invited: null, removal: null };

const groupRole = (it) => ROLES.find((role) => it.groups.some((at) => it.mapped[at] === role));
const regrouped = (it) => ({ ...it, role: it.role && (groupRole(it) ?? "MEMBER") });
const joined = (it) => ({
  ...it,
  role: groupRole(it) ?? it.invited ?? "MEMBER",
  invited: null,
  removal: null,
});
const dismissed = (it) => ({
  ...it,
  role: null,
  invited: null,
  removal: it.role ? "byDirectory" : it.removal,
});

/** The rule as the docs state it, for one person. A step that gives nothing changes nothing. */
const MODEL = {
  invite: (it, { role }) => !it.role && it.isActive !== false && { ...it, invited: role },
  accept: (it) => it.invited && joined(it),
  logIn(it) {
    const mayJoin = it.invited || (it.isActive && it.removal !== "byHand");
    return !it.role && mayJoin && joined(it);
  },
  remove: (it) => it.role && { ...it, role: null, removal: "byHand" },
  give: (it, { role }) => it.role && !groupRole(it) && { ...it, role },
  activate: (it) => ({ ...it, isActive: true }),
  deactivate: (it) => ({ ...dismissed(it), isActive: false }),
  delete: (it) => it.isActive !== null && { ...dismissed(it), isActive: null, groups: [] },
  enterGroup(it, { group }) {
    if (!it.isActive || it.groups.includes(group)) return it;
    const next = { ...it, groups: [...it.groups, group].toSorted((a, b) => a - b) };
    return it.mapped[group] ? regrouped(next) : next;
  },
  leaveGroup(it, { group }) {
    const next = { ...it, groups: it.groups.filter((at) => at !== group) };
    return it.mapped[group] && it.groups.includes(group) ? regrouped(next) : next;
  },
  map(it, { group, mapping }) {
    const next = { ...it, mapped: it.mapped.with(group, mapping) };
    return it.mapped[group] !== mapping && it.groups.includes(group) ? regrouped(next) : next;
  },
};

/** What a step does in the app. It may first prepare, so that two at once reach their commits together. */
function actionsOf({ app, acme, owner, orgId, vendor, move }, ann, groupIds) {
  const { email, id: userId } = ann;
  const stored = async () => (await query("select id, is_active from scim_users"))[0];
  const setActive = (active) => async () => {
    const row = await stored();
    return () =>
      row
        ? vendor.setActive(row.id, active)
        : vendor.send("POST", "/Users", { userName: email, active });
  };
  return {
    invite:
      ({ role }) =>
      () =>
        owner.api.invitation.create.mutate({ orgId, email, role }),
    async accept() {
      const token = await app.linkToken(email, "invitations").catch(() => "none");
      return () => ann.api.invitation.accept.mutate({ token });
    },
    async logIn() {
      const client = app.client();
      const answer = await acme.deliver(await acme.ask(client, email));
      return () => acme.complete(client, { query: answer });
    },
    remove: () => () => owner.api.member.remove.mutate({ orgId, userId }),
    give:
      ({ role }) =>
      () =>
        owner.api.member.updateRole.mutate({ orgId, userId, role }),
    activate: setActive(true),
    deactivate: setActive(false),
    delete: () => stored().then((row) => () => vendor.send("DELETE", `/Users/${row?.id}`)),
    enterGroup: ({ group }) =>
      stored().then((row) => async () => row?.is_active && move("add", groupIds[group], row.id)),
    leaveGroup: ({ group }) =>
      stored().then((row) => async () => row && move("remove", groupIds[group], row.id)),
    map:
      ({ group, mapping }) =>
      () =>
        owner.api.scim.mapGroup.mutate({ orgId, groupId: groupIds[group], role: mapping }),
  };
}

const stepOf = (...names) =>
  fc.record({
    name: fc.constantFrom(...names),
    role: fc.constantFrom(...ROLES),
    mapping: fc.constantFrom(...ROLES, null),
    group: fc.constantFrom(0, 1),
  });
const WAYS_IN = ["invite", "accept", "logIn", "logIn"];
const DIRECTORY = [
  "activate",
  "activate",
  "deactivate",
  "delete",
  "enterGroup",
  "enterGroup",
  "leaveGroup",
];
const round = fc.record({
  steps: fc.oneof(
    fc.tuple(stepOf(...WAYS_IN, ...DIRECTORY, "remove", "give", "map")),
    fc.tuple(stepOf(...WAYS_IN, "remove"), stepOf(...DIRECTORY, "map")),
  ),
  isSwapped: fc.boolean(),
  /** The second step starts at this D1 call of the first, which waits for it if `isHeld`. */
  timing: fc.integer({ min: 0, max: 8 }),
  isHeld: fc.boolean(),
});

async function play(app, [first, second], { timing, isHeld }) {
  let calls = 0;
  let running;
  app.intercept = async (call) => {
    if (second && call.binding === "d1" && calls++ === timing) {
      running = outcome(second());
      if (isHeld) await running;
    }
    return call.run();
  };
  const result = await outcome(first());
  app.intercept = (call) => call.run();
  expect([result, await (running ?? (second && outcome(second())))]).not.toContain("INTERNAL");
  await app.settle();
}

async function run(rounds) {
  await clearStorage();
  const many = { max: 1000 };
  const config = { throttle: { mailPerAddress: many, invitationsPerUser: many } };
  const world = await startWithGroups({ config });
  const { app, acme, owner, orgId, vendor, map } = world;
  const ann = await acme.invite(acme.at("ann"));
  await acme.link(ann);
  await owner.api.member.remove.mutate({ orgId, userId: ann.id });
  await query("delete from sso_removals");
  await query("delete from org_activity");
  const id = await vendor.add(ann.email);
  const groupIds = [
    await map(await vendor.addGroup("A", [id]), "ADMIN"),
    await map(await vendor.addGroup("B"), "VIEWER"),
  ];
  const actions = actionsOf(world, ann, groupIds);

  // Two steps at once may count in either order, so the model keeps every state that fits what it has seen.
  let states = [{ ...NOBODY, isActive: true, groups: [0], mapped: ["ADMIN", "VIEWER"] }];
  const after = (state, steps) =>
    steps.reduce((it, step) => MODEL[step.name](it, step) || it, state);
  for (const { steps, isSwapped, ...timing } of rounds) {
    const acts = [];
    for (const step of steps) acts.push(await actions[step.name](step));
    await play(app, isSwapped ? acts.toReversed() : acts, timing);
    const [invitation] = await query("select role from invitations");
    const seen = [(await acme.roleOf(ann.email)) ?? null, invitation?.role ?? null];
    const possible = states.flatMap((it) => [after(it, steps), after(it, steps.toReversed())]);
    expect(possible.map((it) => [it.role, it.invited])).toContainEqual(seen);
    const fitting = possible.filter((it) => it.role === seen[0] && it.invited === seen[1]);
    states = [...new Map(fitting.map((it) => [JSON.stringify(it), it])).values()];
  }
}

test("who is a member, and as what, depends only on the facts", async () => {
  const rounds = fc.array(round, { minLength: 15, maxLength: 15 });
  await fc.assert(fc.asyncProperty(rounds, run), { seed: 1, numRuns: 8, endOnFailure: true });
}, 600_000);
