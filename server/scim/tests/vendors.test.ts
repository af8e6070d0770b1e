// The requests that each vendor's documentation says that it sends, in its order.
import { expect, test } from "vitest";
import { DAY } from "#test/app.ts";
import { count, dumpD1 } from "#test/storage.ts";
import { asMembers, connectVendor, ENTERPRISE, startDirectory, USER } from "./vendor.ts";

const LIST = ["urn:ietf:params:scim:api:messages:2.0:ListResponse"];
const ERROR = ["urn:ietf:params:scim:api:messages:2.0:Error"];

test("Entra: a user, from the connection test to the hard deletion", async () => {
  const { acme, vendor } = await startDirectory();
  expect(await vendor.get("/Users", { filter: `userName eq "${crypto.randomUUID()}"` })).toEqual({
    code: 200,
    schemas: LIST,
    totalResults: 0,
    startIndex: 1,
    itemsPerPage: 0,
    Resources: [],
  });
  expect(vendor.http.response.headers.get("Content-Type")).toBe("application/scim+json");

  const sent = {
    schemas: [USER, ENTERPRISE],
    externalId: "ALee",
    userName: "A.Lee@tenant.onmicrosoft.example",
    active: true,
    name: { formatted: "Ann Lee", familyName: "Lee", givenName: "Ann" },
    [ENTERPRISE]: { department: "Sales" },
  };
  const { id, meta, ...made } = await vendor.send("POST", "/Users", {
    ...sent,
    roles: [],
    meta: { resourceType: "User" },
  });
  expect([made, meta.location]).toEqual([
    { ...sent, code: 201 },
    vendor.http.response.headers.get("Location"),
  ]);

  const email = acme.at("Ann.Lee");
  await vendor.patch(
    `/Users/${id}`,
    { op: "Replace", path: 'emails[type eq "work"].value', value: email },
    { op: "Add", path: 'addresses[type eq "work"].locality', value: "Leeds" },
    { op: "Add", path: `${ENTERPRISE}:manager`, value: "boss-id" },
    { op: "Remove", path: "name.formatted" },
    { op: "Replace", path: "externalId", value: "AnnLee" },
  );
  expect(await vendor.get(`/Users/${id}`)).toMatchObject({
    emails: [{ type: "work", value: email }],
    addresses: [{ type: "work", locality: "Leeds" }],
    [ENTERPRISE]: { department: "Sales", manager: { value: "boss-id" } },
  });
  expect(
    await vendor.find(`emails[type eq "work"].value eq "${email}" and externalId eq "AnnLee"`),
  ).toEqual([id]);
  expect(await vendor.find(`emails[type eq "home"].value eq "${email}"`)).toEqual([]);
  expect(await vendor.find('externalId eq "annlee"')).toEqual([]);
  const ann = await acme.logIn(email);

  await vendor.patch(
    `/Users/${id}`,
    { op: "Replace", path: "active", value: "False" },
    { op: "Replace", path: "userName", value: `${id}${sent.userName}` },
  );
  expect([await ann.isSignedIn(), await acme.roleOf(ann.email)]).toEqual([false, undefined]);
  expect((await vendor.get("/Users")).Resources).toMatchObject([
    { id, active: false, name: { givenName: "Ann" } },
  ]);
  expect((await vendor.send("DELETE", `/Users/${id}`)).code).toBe(204);
  expect(await vendor.get(`/Users/${id}`)).toMatchObject({
    code: 404,
    status: "404",
    schemas: ERROR,
  });
});

test("Entra with its flag: a replace with no path, whose keys are paths", async () => {
  const { vendor } = await startDirectory();
  const id = await vendor.add("ann", { name: { givenName: "Ann", familyName: "Lee" } });
  const value = {
    "name.givenName": "Anne",
    [`${ENTERPRISE}:employeeNumber`]: "7",
    [`${USER}:title`]: "Chief",
  };
  expect(
    await vendor.patch(`/Users/${id}?aadOptscim062020`, { op: "replace", value }),
  ).toMatchObject({
    name: { givenName: "Anne", familyName: "Lee" },
    title: "Chief",
    [ENTERPRISE]: { employeeNumber: "7" },
  });
});

test("Entra: a group, whose members go one at a time", async () => {
  const { vendor } = await startDirectory();
  const [ann, bob] = [await vendor.add("ann"), await vendor.add("bob")];
  const lookUp = { excludedAttributes: "members", filter: 'displayName eq "Sales"' };
  expect((await vendor.get("/Groups", lookUp)).totalResults).toBe(0);
  const { id } = await vendor.send("POST", "/Groups", {
    externalId: "8aa1",
    displayName: "Sales",
    meta: { resourceType: "Group" },
  });
  expect(await vendor.send("POST", "/Groups", { displayName: "SALES" })).toMatchObject({
    code: 409,
    scimType: "uniqueness",
  });

  const members = (op, ...ids) => ({
    op,
    path: "members",
    value: ids.map((value) => ({ $ref: null, value })),
  });
  expect((await vendor.patch(`/Groups/${id}`, members("Add", ann, bob))).code).toBe(204);
  await vendor.patch(`/Groups/${id}`, members("Remove", ann), members("Remove"));
  expect(await vendor.membersOf(id)).toEqual([bob]);
  expect((await vendor.get("/Groups", lookUp)).Resources).toEqual([
    expect.not.objectContaining({ members: expect.anything() }),
  ]);
  expect([
    await vendor.find(`id eq "${id}" and members eq "${bob}"`, "/Groups"),
    await vendor.find(`members[value eq "${ann}"]`, "/Groups"),
  ]).toEqual([[id], []]);

  await vendor.patch(`/Groups/${id}`, { op: "Replace", path: "displayName", value: "Revenue" });
  expect(await vendor.get(`/Groups/${id}`)).toMatchObject({
    displayName: "Revenue",
    externalId: "8aa1",
  });
  await vendor.patch(`/Groups/${id}`, { op: "remove", path: "members" });
  expect(await vendor.membersOf(id)).toEqual([]);
});

test("Okta: a user with a dummy password, deactivated by PUT and then reactivated", async () => {
  const { app, acme } = await startDirectory();
  const vendor = await connectVendor(acme, "application/json; charset=utf-8");
  const userName = acme.at("ann");
  const sent = {
    schemas: [USER],
    userName,
    emails: [{ primary: true, value: userName, type: "work" }],
    externalId: "00u1",
    groups: [],
    password: "1mz050nq",
    active: true,
  };
  const made = await vendor.send("POST", "/Users", sent);
  await vendor.patch(`/Users/${made.id}`, { op: "replace", value: { password: "1mz050nq" } });
  await app.settle();
  expect(JSON.stringify([made, await dumpD1()])).not.toContain("1mz050nq");
  expect(await vendor.send("POST", "/Users", sent)).toMatchObject({ code: 409, schemas: ERROR });
  expect(await vendor.find(`userName eq "${userName.toUpperCase()}"`)).toEqual([made.id]);

  const ann = await acme.logIn(userName);
  expect(await vendor.send("PUT", `/Users/${made.id}`, { ...made, active: false })).toMatchObject({
    code: 200,
    active: false,
  });
  expect(await ann.isSignedIn()).toBe(false);
  expect(
    (await vendor.send("PUT", `/Users/${made.id}`, { userName })).active,
    "saying nothing",
  ).toBe(false);
  await vendor.send("PUT", `/Users/${made.id}`, made);
  expect(await acme.entry(await acme.logIn(userName))).toBe("OK");
});

test("Okta: a suspended user, of whom it says nothing, is out within 24 hours", async () => {
  const { app, acme, vendor } = await startDirectory({ isRequired: true });
  await vendor.add(acme.at("ann"));
  const ann = await acme.logIn(acme.at("ann"));
  app.advance(DAY);
  expect(await acme.entry(ann)).toBe("SSO_REQUIRED");
});

test("Okta: a group, renamed with its read-only id, and pushed by PATCH or PUT", async () => {
  const { vendor } = await startDirectory();
  const [ann, bob, cat] = [
    await vendor.add("ann"),
    await vendor.add("bob"),
    await vendor.add("cat"),
  ];
  const id = await vendor.addGroup("Sales", [ann, bob]);
  await vendor.patch(`/Groups/${id}`, {
    op: "replace",
    value: { id: "other", displayName: "Revenue" },
  });
  await vendor.patch(
    `/Groups/${id}`,
    { op: "remove", path: `members[value eq "${ann}"]` },
    { op: "add", path: "members", value: [{ value: cat, display: "cat" }] },
  );
  expect([(await vendor.get(`/Groups/${id}`)).displayName, await vendor.membersOf(id)]).toEqual([
    "Revenue",
    [bob, cat].toSorted(),
  ]);
  expect(
    await vendor.send("PUT", `/Groups/${id}`, {
      id,
      displayName: "Sales",
      members: asMembers([ann]),
    }),
  ).toMatchObject({ code: 200, members: [{ value: ann }] });
  await vendor.send("PUT", `/Groups/${id}`, { displayName: "Sales", members: null });
  expect(await vendor.membersOf(id)).toEqual([ann]);
  await vendor.patch(`/Groups/${id}`, { op: "replace", path: "members", value: asMembers([bob]) });
  expect((await vendor.get("/Groups", { startIndex: 1, count: 100 })).Resources).toMatchObject([
    { members: [{ value: bob }] },
  ]);
});

test("Okta: pages from 1, in a stable order, with integers", async () => {
  const { vendor } = await startDirectory();
  const ids = [];
  for (const name of "edcba") ids.push(await vendor.add(name));
  await vendor.setActive(ids[0], false);
  const page = async (startIndex, count) => {
    const { Resources, totalResults, itemsPerPage, ...rest } = await vendor.get("/Users", {
      startIndex,
      count,
    });
    return [Resources.map((it) => it.id), totalResults, rest.startIndex, itemsPerPage];
  };
  expect([await page(1, 2), await page(3, 100), await page(0, 0), await page(9, 2)]).toEqual([
    [ids.slice(0, 2), 5, 1, 2],
    [ids.slice(2), 5, 3, 3],
    [[], 5, 1, 0],
    [[], 5, 9, 0],
  ]);
  for (const id of [ids[1], ids[3]]) await vendor.send("DELETE", `/Users/${id}`);
  const last = await vendor.add("f");
  expect(await page(1, 100)).toEqual([[ids[0], ids[4], ids[2], last], 4, 1, 4]);
});

test("JumpCloud: its test user and test group make no account and no email", async () => {
  const { app, acme, vendor } = await startDirectory();
  await app.settle();
  const before = [await count("identities"), await count("mailbox"), await count("memberships")];
  const id = await vendor.add(acme.at("test"));
  const groupId = await vendor.addGroup("Test", [id]);
  for (const path of [`/Users/${id}`, `/Groups/${groupId}`])
    expect((await vendor.send("DELETE", path)).code).toBe(204);
  await app.settle();
  expect([await count("identities"), await count("mailbox"), await count("memberships")]).toEqual(
    before,
  );
});
