// The forms of request that public reports show, and the limits on them.
import { expect, test } from "vitest";
import { query } from "#test/storage.ts";
import { asMembers, ENTERPRISE, startDirectory, USER } from "./vendor.ts";

const range = (length, make) => Array.from({ length }, (_, at) => make(at));

/** Adds the users u1, u2 and so on. */
const seedUsers = (orgId, count) =>
  query(
    `with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ?)
    insert into scim_users (id, org_id, position, name_key, attributes, is_active, version, created_at, updated_at)
    select 'u' || n, ?, n, 'n' || n, json_object('userName', 'n' || n), 1, 1, 0, 0 from numbers`,
    count,
    orgId,
  );

test("the token may come with no Bearer before it, or with two", async () => {
  const { app, vendor } = await startDirectory();
  const statuses = [];
  for (const Authorization of [vendor.token, `Bearer Bearer ${vendor.token}`, "Bearer", ""])
    statuses.push((await app.client({ Authorization }).fetch(`${vendor.url}/Users`)).status);
  expect(statuses).toEqual([200, 200, 401, 401]);
});

test("core attributes may come under their schema's name, as enterprise ones do", async () => {
  const { vendor } = await startDirectory();
  const path = `/Users/${await vendor.add("ann")}`;
  const send = async (operation) =>
    (await vendor.patch(path, { op: "replace", ...operation })).active;
  expect(await send({ value: { [USER]: { active: false } } })).toBe(false);
  expect(await send({ path: USER, value: { active: true } })).toBe(true);
  const body = { userName: "ann", [USER]: { active: false } };
  expect((await vendor.send("PUT", path, body)).active).toBe(false);
});

test("filters: unquoted values, the manager by any name, any of the emails, and the other operators", async () => {
  const { vendor } = await startDirectory();
  const boss = await vendor.add("boss\\", { externalId: "007", nickName: "ACME\\nancy" });
  const ann = await vendor.add("o'neil+a@example.com", {
    externalId: "jyoung",
    title: "Head of Sales",
    emails: [
      { type: "home", value: "ann@home.example", primary: true },
      { type: "work", value: "ann@work.example" },
    ],
    [ENTERPRISE]: { manager: { value: boss } },
  });
  for (const [filter, ids] of [
    ["externalId eq jyoung", [ann]],
    ["externalId eq 007", [boss]],
    ['nickName eq "ACME\\nancy"', [boss]],
    ["userName eq o'neil+a@example.com", [ann]],
    ['userName eq "boss\\\\"', [boss]],
    [`id eq ${ann} and manager eq ${boss}`, [ann]],
    [`id eq ${ann} and manager eq ${ann}`, []],
    [`${ENTERPRISE}:manager.value eq "${boss}"`, [ann]],
    ["emails[type eq work].value eq ann@work.example", [ann]],
    [range(11, () => "active eq true").join(" and "), [boss, ann]],
    ['externalId eq "007" or externalId eq "jyoung"', [boss, ann]],
    ['title pr and (userName sw "O\'N" or userName ew "x")', [ann]],
    ['title co "of s"', [ann]],
    ['title ne "Head of Sales"', [boss]],
    ["title eq null", [boss]],
    ['meta.lastModified gt "2001-01-01T00:00:00Z"', [boss, ann]],
    ['meta.created le "2001-01-01T00:00:00+02:00"', []],
  ])
    expect(await vendor.find(filter), filter).toEqual(ids);

  const search = { filter: "externalId eq jyoung", attributes: ["title"], count: 1 };
  expect((await vendor.send("POST", "/Users/.search", search)).Resources).toEqual([
    { schemas: expect.any(Array), id: ann, title: "Head of Sales" },
  ]);
  expect((await vendor.send("POST", "/Users/.search", { filter: {} })).code).toBe(400);
});

test("OneLogin: a plus for a space, empty parameters and old schema names", async () => {
  const { vendor } = await startDirectory();
  const id = await vendor.add("ann");
  expect((await vendor.send("GET", "/Users?filter=userName+eq+%22ann%22&")).totalResults).toBe(1);
  const old = "urn:scim:schemas:extension:enterprise:2.0";
  const user = { schemas: ["urn:scim:schemas:core:2.0", old], userName: "anne", [old]: { a: 1 } };
  expect(await vendor.send("PUT", `/Users/${id}?`, user)).toMatchObject({ userName: "anne" });
});

test("a user's PATCH: bare enterprise names, blanks, and entries picked by a filter", async () => {
  const { vendor } = await startDirectory();
  const id = await vendor.add("ann", {
    externalId: "",
    title: [],
    nickName: {},
    emails: [{ value: "old@example.com", primary: true }],
    phoneNumbers: [{ value: "1", primary: "" }],
  });
  const {
    schemas: _schemas,
    meta: _meta,
    ...user
  } = await vendor.patch(
    `/Users/${id}`,
    { op: "Add", path: "manager", value: [{ $ref: "https://example.com/b", value: "boss" }] },
    { op: "replace", value: { department: "Sales" } },
    { op: "replace", path: "emails[type eq work].value", value: "new@example.com" },
    { op: "Add", path: 'roles[primary eq "True"].value', value: "Admin" },
  );
  expect(user).toEqual({
    code: 200,
    id,
    active: true,
    userName: "ann",
    emails: [{ type: "work", value: "new@example.com", primary: true }],
    phoneNumbers: [{ value: "1" }],
    roles: [{ primary: true, value: "Admin" }],
    [ENTERPRISE]: { manager: { value: "boss" }, department: "Sales" },
  });
  const patch = (operation) => vendor.patch(`/Users/${id}`, operation);
  expect((await patch({ op: "remove", path: "emails[type eq work" })).scimType).toBe("invalidPath");
  expect((await patch({ op: "replace", path: "active", value: "" })).code).toBe(400);
});

test("a person's email is their primary one, even the 21st, and never an Entra guest's name", async () => {
  const { vendor } = await startDirectory();
  const emails = range(21, (at) => ({ value: `${at}@example.com`, primary: at === 20 }));
  await vendor.add("ann", { emails });
  await vendor.add("bob_other.example#EXT#@example.com");
  expect(await query("select email from scim_users order by position")).toEqual([
    { email: "20@example.com" },
    { email: null },
  ]);
});

test("past a limit, the refusal names it, and nothing changes", async () => {
  const { vendor } = await startDirectory();
  const path = `/Users/${await vendor.add("ann")}`;
  const before = await vendor.get(path);
  const add = (value) => vendor.patch(path, { op: "add", value });
  const keys = (count) => Object.fromEntries(range(count, (at) => [at.toString(36), 0]));
  const titles = range(80_000, () => ({ op: "add", path: "title", value: "x" }));
  const list = (count, length) => range(count, (at) => ({ value: String(at).padEnd(length) }));
  for (const [send, code, limit] of [
    [() => add(keys(450_000)), 413, "1 MB"],
    [() => vendor.send("PATCH", path, { Operations: titles }), 413, "1 MB"],
    [() => add({ name: keys(2000) }), 413, "2,000 values"],
    [() => add({ emails: list(101, 1) }), 400, "100 entries"],
    [() => add({ roles: list(30, 1000) }), 400, "20,000 characters"],
    [
      () => vendor.get("/Users", { filter: range(21, () => "a pr").join(" or ") }),
      400,
      "20 comparisons",
    ],
    [() => vendor.get("/Users", { filter: `a eq ${"x".repeat(2000)}` }), 400, "2,000 characters"],
  ])
    expect(await send(), limit).toMatchObject({ code, detail: expect.stringContaining(limit) });
  expect(await vendor.get(path)).toEqual(before);
});

test("a removal from a group is applied or refused, and never dropped", async () => {
  const { vendor } = await startDirectory();
  const [a, b] = [await vendor.add("ann"), await vendor.add("bob")];
  const id = await vendor.addGroup("Sales");
  const both = [a, b].toSorted();
  for (const [operation, code, left] of [
    [{ path: `members[value eq "${a}"].value` }, 204, [b]],
    [{ path: `members[value eq ${a}]`, value: null }, 204, [b]],
    [{ path: `members[type eq "User" and value eq "${a}"]` }, 204, [b]],
    [{ path: `members[value eq "${a}" or value eq "${b}"]` }, 204, []],
    [{ path: "members.value", value: a }, 204, [b]],
    [{ path: "members", value: null }, 204, []],
    [{ op: "replace", path: "members", value: null }, 204, []],
    [{ op: "replace", path: "members", value: [] }, 204, []],
    [{ op: "replace", path: undefined, value: { id, members: [] } }, 204, []],
    [{ path: 'members[display eq "ann"]' }, 400, both],
    [{ path: `members[value eq "${a}" or display eq "bob"]` }, 400, both],
    [{ path: `members[value ne "${a}"]` }, 400, both],
    [{ path: `members[value eq "${a}"].display` }, 400, both],
    [{ path: `members[value eq "${a}"` }, 400, both],
    [{ path: "urn:scim:schemas:core:1.0:members" }, 400, both],
    // These remove nobody.
    [{ op: "add", path: `members[value eq "${a}"]` }, 204, both],
    [{ op: "replace", value: { displayName: "Revenue", members: null } }, 204, both],
    [{ op: "replace", path: "externalId", value: "7" }, 204, both],
  ]) {
    await vendor.send("PUT", `/Groups/${id}`, { members: asMembers(both) });
    const answer = await vendor.patch(`/Groups/${id}`, { op: "remove", ...operation });
    expect([answer.code, await vendor.membersOf(id)], JSON.stringify(operation)).toEqual([
      code,
      left,
    ]);
  }
  expect(await vendor.find(`members eq "nobody" or members.value eq "${a}"`, "/Groups")).toEqual([
    id,
  ]);
  expect((await vendor.get("/Groups", { filter: "members pr" })).code).toBe(400);
});

test("Authentik: one operation for each member, all in one PATCH", async () => {
  const { orgId, vendor } = await startDirectory();
  await seedUsers(orgId, 5000);
  const id = await vendor.addGroup("Everyone");
  const send = (count, make) =>
    vendor.send("PATCH", `/Groups/${id}`, { Operations: range(count, (at) => make(`u${at + 1}`)) });
  await send(5000, (value) => ({ op: "add", path: "members", value: [{ value, display: null }] }));
  await send(4999, (it) => ({ op: "remove", path: `members[value eq "${it}"]`, value: null }));
  expect(await vendor.membersOf(id)).toEqual(["u5000"]);
});

test("Okta: a page of groups is full, however large they are, and takes few round trips", async () => {
  const { app, orgId, vendor } = await startDirectory();
  await seedUsers(orgId, 30_000);
  await query(
    `insert into scim_groups (id, org_id, position, name_key, display_name, created_at, updated_at)
    select 'g' || position, org_id, position, position, position, 0, 0 from scim_users where position <= 250`,
  );
  // The first read of members ends inside a group, and the second exactly at the end of one.
  const sizes = [
    30_000,
    0,
    30_000,
    15_000,
    25_000,
    0,
    7,
    ...range(193, () => 2),
    ...range(50, () => 0),
  ];
  await query(
    `insert into scim_group_members select 'g' || (key + 1), scim_users.id from json_each(?)
    cross join scim_users on org_id = ? and position <= value`,
    JSON.stringify(sizes),
    orgId,
  );
  const { Resources, itemsPerPage } = await vendor.get("/Groups", { count: 500 });
  expect(itemsPerPage).toBe(250);
  expect(Resources.map((it) => it.members.length)).toEqual(sizes);
  expect(Resources.map((it) => new Set(it.members.map((one) => one.value)).size)).toEqual(sizes);

  await app.roundTrips(() => vendor.get("/Groups", { startIndex: 4, count: 200 }));
  // The answer does not wait for the line in the list of calls.
  expect(app.calls.filter((it) => !it.text.includes("scim_calls"))).toHaveLength(3);
  app.before(/scim_group_members/, () => Promise.reject(new Error("Network connection lost.")));
  expect((await vendor.get("/Groups")).code).toBe(503);
});
