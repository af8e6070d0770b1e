import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { HOUR } from "#test/app.ts";
import { query } from "#test/storage.ts";
import { asMembers, startDirectory, USER } from "./vendor.ts";

test("it describes itself", async () => {
  const { vendor } = await startDirectory();
  expect(await vendor.get("/ServiceProviderConfig")).toMatchObject({
    patch: { supported: true },
    bulk: { supported: false },
  });
  expect((await vendor.get("/ResourceTypes")).Resources.map((it) => it.endpoint)).toEqual([
    "/Users",
    "/Groups",
  ]);
  expect((await vendor.get("/Schemas")).totalResults).toBe(3);
  expect((await vendor.get(`/Schemas/${USER}`)).attributes[0]).toMatchObject({
    name: "userName",
    required: true,
  });
});

test("a mistake gets an error in SCIM's form, changes nothing, and is shown to the owner", async () => {
  const { app, owner, orgId, vendor } = await startDirectory();
  const [path] = [`/Users/${await vendor.add("ann")}`, await vendor.add("bob")];
  const before = await query("select * from scim_users");
  const patch = (operation) => [
    "PATCH",
    path,
    { Operations: [{ op: "add", path: "title", value: "Chief" }, operation] },
  ];
  const mistakes = [
    [["POST", "/Users", "{"], 400, "invalidSyntax"],
    [["POST", "/Users", { name: { givenName: "Ann" } }], 400, "invalidValue"],
    [["POST", "/Groups", { displayName: " " }], 400, "invalidValue"],
    [["PATCH", path, {}], 400, "invalidSyntax"],
    [patch({ op: "move", path: "title" }), 400, "invalidSyntax"],
    [patch({ op: "replace", path: "active", value: "maybe" }), 400, "invalidValue"],
    [patch({ op: "remove", path: "userName" }), 400, "invalidValue"],
    [patch({ op: "replace", path: "userName", value: "BOB" }), 409, "uniqueness"],
    [["GET", '/Users?filter=userName is "a"'], 400, "invalidFilter"],
    [["GET", `/Users?filter=userName eq "${"%0A".repeat(200)}`], 400, "invalidFilter"],
    [["GET", "/Users?count=many"], 400, "invalidValue"],
    [["POST", "/Bulk", {}], 404],
    [["DELETE", "/Users"], 405],
  ];
  for (const [request, code, scimType] of mistakes) {
    const { schemas, detail, ...error } = await vendor.send(request[0], request[1], request[2]);
    expect([error, schemas.length, typeof detail], JSON.stringify(request)).toEqual([
      { code, status: JSON.stringify(code), scimType },
      1,
      "string",
    ]);
  }
  expect(await vendor.send("POST", "/Users", "x".repeat(7e6))).toMatchObject({ status: "413" });
  expect(await query("select * from scim_users")).toEqual(before);

  for (let at = 0; at < 30; at++) await vendor.get("/Users");
  await app.settle();
  const { calls } = await owner.api.scim.get.query({ orgId });
  expect(calls).toHaveLength(25 + mistakes.length);
  expect(calls).toContainEqual(
    expect.objectContaining({
      request: `PATCH ${path}`,
      status: 409,
      detail: "The userName bob is taken.",
    }),
  );
});

test("text stays text, and no attribute reaches a prototype", async () => {
  const { vendor } = await startDirectory();
  const userName = `ACME\\o'Neil "José" %_`;
  const id = await vendor.add(userName, { title: "Chief" });
  expect(await vendor.find(`USERNAME Eq ${JSON.stringify(userName.toUpperCase())}`)).toEqual([id]);
  const paths = [
    "__proto__.x",
    "constructor.prototype.x",
    "name.__proto__",
    'emails[__proto__ eq "x"].constructor',
  ];
  const { code } = await vendor.patch(
    `/Users/${id}`,
    ...paths.map((path) => ({ op: "add", path, value: { x: 1 } })),
  );
  expect([code, {}.x]).toEqual([200, undefined]);
  expect(await vendor.get(`/Users/${id}`, { attributes: "userName" })).toEqual({
    code: 200,
    schemas: [USER],
    id,
    userName,
  });
  expect(await vendor.find('title eq "chief" and active eq true')).toEqual([id]);
});

test("past the rate limit it answers 429 with Retry-After, and a full directory still takes deactivations", async () => {
  const { app, vendor } = await startDirectory(
    {},
    { config: { scim: { callsPerHour: 3, maxUsers: 1 } } },
  );
  const id = await vendor.add("ann");
  expect([
    (await vendor.send("POST", "/Users", { userName: "bob" })).code,
    (await vendor.setActive(id, false)).code,
  ]).toEqual([403, 200]);
  expect([
    (await vendor.get("/Users")).status,
    vendor.http.response.headers.get("Retry-After"),
  ]).toEqual(["429", "3600"]);
  app.advance(HOUR);
  expect((await vendor.get("/Users")).code).toBe(200);
});

test("among 50,000 users, no statement grows with the directory or a group, and the last page costs what the first does", async () => {
  const { app, owner, orgId, vendor } = await startDirectory();
  await query(
    `with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 50000)
    insert into scim_users (id, org_id, position, name_key, external_id, email, attributes, is_active, version, created_at, updated_at)
    select 'u' || n, ?, n, 'n' || n, n, n || '@example.com', json_object('userName', 'n' || n, 'active', json('true')), 1, 1, 0, 0 from numbers`,
    orgId,
  );
  /** The most rows that any one query or batch of `act` read and wrote. */
  async function costOf(act) {
    await app.settle();
    const most = { read: 0, written: 0 };
    app.intercept = async (call) => {
      if (call.binding !== "d1") return call.run();
      const results = await env.DB.batch(call.statements);
      const sum = (name) => results.reduce((total, it) => total + it.meta[name], 0);
      Object.assign(most, {
        read: Math.max(most.read, sum("rows_read")),
        written: Math.max(most.written, sum("rows_written")),
      });
      if (call.method !== "raw") return call.method ? results[0] : results;
      return call.text.startsWith("select") ? call.run() : results[0].results.map(Object.values);
    };
    expect((await act()).code ?? 200).toBeLessThan(300);
    await app.settle();
    app.takeDown();
    return most;
  }

  const [first, last] = [
    await costOf(() => vendor.get("/Users")),
    await costOf(() => vendor.get("/Users", { startIndex: 49_900 })),
  ];
  expect([last.read, last.read < 110]).toEqual([first.read, true]);
  const ids = (from) => asMembers(Array.from({ length: 20_000 }, (_, at) => `u${from + at}`));
  const groupId = await vendor.addGroup("Everyone");
  const path = `/Groups/${groupId}`;
  const large = [
    () => vendor.send("PUT", path, { members: ids(1) }),
    () => owner.api.scim.mapGroup.mutate({ orgId, groupId, role: "VIEWER" }),
    () => vendor.send("PUT", path, { members: ids(5001) }),
  ];
  // A batch reads 20,000 members or writes 5,000, at three rows each.
  for (const act of large) {
    const { read, written } = await costOf(act);
    expect(read, String(act)).toBeLessThan(61_000);
    expect(written, String(act)).toBeLessThan(16_000);
  }
  for (const act of [
    () => vendor.send("POST", "/Users", { userName: "new" }),
    () => vendor.get("/Users", { filter: 'userName eq "N7"' }),
    () => vendor.get("/Users", { filter: 'externalId eq "7"' }),
    () => vendor.get("/Users", { filter: 'emails[type eq "work"].value eq "7@example.com"' }),
    () => vendor.setActive("u7000", false),
    () => vendor.send("DELETE", "/Users/u7001"),
    () => vendor.patch(path, { op: "remove", path: 'members[value eq "u7002"]' }),
    () => vendor.get("/Groups", { excludedAttributes: "members" }),
    () => owner.api.scim.listUsers.query({ orgId, cursor: "u49999", query: "n" }),
    () => owner.api.scim.get.query({ orgId }),
  ])
    expect(Math.max(...Object.values(await costOf(act))), String(act)).toBeLessThan(80);
  expect(await vendor.membersOf(groupId)).toHaveLength(19_998);
  expect(await vendor.get("/Users", { filter: "active eq true" })).toMatchObject({
    code: 400,
    scimType: "tooMany",
  });
  expect((await costOf(() => vendor.send("DELETE", path))).written).toBeLessThan(16_000);
});
