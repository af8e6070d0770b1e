import { expect } from "vitest";
import { TestApp } from "#test/app.ts";
import { createCompany } from "../../sso/tests/company.ts";

export const USER = "urn:ietf:params:scim:schemas:core:2.0:User";
export const ENTERPRISE = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

/** A provider's SCIM client. Each call gives the JSON, with the HTTP status as `code`. */
export class Vendor {
  constructor(app, { url, token }, type = "application/scim+json") {
    Object.assign(this, {
      url,
      token,
      http: app.client({ Authorization: `Bearer ${token}`, "Content-Type": type }),
    });
  }

  async send(method, path, body?) {
    const response = await this.http.fetch(this.url + path, {
      method,
      body: typeof body === "object" ? JSON.stringify(body) : body,
    });
    return { ...JSON.parse((await response.text()) || "{}"), code: response.status };
  }

  get(path, params = {}) {
    return this.send("GET", `${path}?${new URLSearchParams(params)}`);
  }

  async find(filter, path = "/Users") {
    return (await this.get(path, { filter })).Resources.map((it) => it.id);
  }

  patch(path, ...Operations) {
    return this.send("PATCH", path, {
      schemas: ["urn:ietf:params:scim:api:messages:2.0:PatchOp"],
      Operations,
    });
  }

  async add(userName, more = {}) {
    const { code, id } = await this.send("POST", "/Users", {
      schemas: [USER],
      userName,
      active: true,
      ...more,
    });
    expect(code).toBe(201);
    return id;
  }

  async addGroup(displayName, ids = []) {
    const { code, id } = await this.send("POST", "/Groups", {
      displayName,
      members: asMembers(ids),
    });
    expect(code).toBe(201);
    return id;
  }

  setActive(id, value) {
    return this.patch(`/Users/${id}`, { op: "replace", path: "active", value });
  }

  async membersOf(groupId) {
    return (await this.get(`/Groups/${groupId}`)).members.map((it) => it.value).toSorted();
  }
}

export const asMembers = (ids) => ids.map((value) => ({ value }));

export async function connectVendor(acme, type?) {
  return new Vendor(
    acme.app,
    await acme.owner.api.scim.createToken.mutate({ orgId: acme.orgId }),
    type,
  );
}

/** A company with single sign-on and a directory. */
export async function startDirectory(options?, appOptions?) {
  const app = new TestApp(appOptions);
  const acme = await createCompany(app, options);
  return { app, acme, owner: acme.owner, orgId: acme.orgId, vendor: await connectVendor(acme) };
}

/** The same, with ways to give a group a role and to move people in and out. */
export async function startWithGroups(appOptions?) {
  const world = await startDirectory({}, appOptions);
  const { app, owner, orgId, vendor } = world;
  async function map(groupId, role) {
    await owner.api.scim.mapGroup.mutate({ orgId, groupId, role });
    await app.settle();
    return groupId;
  }
  const move = (op, groupId, ...ids) =>
    vendor.patch(`/Groups/${groupId}`, { op, path: "members", value: asMembers(ids) });
  return { ...world, map, move };
}
