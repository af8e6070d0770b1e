import type { Scenario, Scenarios } from "#test/scenario.ts";
import { createCompany } from "../../sso/tests/company.ts";
import { asMembers, connectVendor } from "./vendor.ts";

/** Fails as a procedure does. */
async function asCall(answer) {
  const { code } = await answer;
  if (code >= 300)
    throw Object.assign(new Error(code), { data: { reason: code === 503 ? "UNAVAILABLE" : code } });
}

/** The directory lists a member who has logged in, and who is in a group that makes admins. */
function inDirectory(act): Scenario {
  return async (app) => {
    const acme = await createCompany(app);
    const [vendor, { orgId }, { scim }] = [await connectVendor(acme), acme, acme.owner.api];
    const [id, groupId] = [await vendor.add(acme.at("ann")), await vendor.addGroup("Admins")];
    await vendor.patch(`/Groups/${groupId}`, {
      op: "add",
      path: "members",
      value: asMembers([id]),
    });
    await scim.mapGroup.mutate({ orgId, groupId, role: "ADMIN" });
    await acme.logIn(acme.at("ann"));
    const [{ id: tokenId }] = (await scim.get.query({ orgId })).tokens;
    return () => act({ acme, vendor, scim, orgId, id, groupId, tokenId });
  };
}

const byVendor = (call) => inDirectory((world) => asCall(call(world)));

export const scenarios: Scenarios = {
  "scim.get": inDirectory(({ scim, orgId }) => scim.get.query({ orgId })),
  "scim.listUsers": inDirectory(({ scim, orgId }) => scim.listUsers.query({ orgId, query: "a" })),
  "scim.listGroups": inDirectory(({ scim, orgId }) => scim.listGroups.query({ orgId })),
  "scim.revokeToken": inDirectory(({ scim, orgId, tokenId }) =>
    scim.revokeToken.mutate({ orgId, tokenId }),
  ),
  "scim.previewMapping": inDirectory(({ scim, orgId, groupId }) =>
    scim.previewMapping.query({ orgId, groupId, role: "VIEWER" }),
  ),
  "scim.mapGroup": inDirectory(({ scim, orgId, groupId }) =>
    scim.mapGroup.mutate({ orgId, groupId, role: "VIEWER" }),
  ),
  "scim.createToken": inDirectory(({ scim, orgId }) => scim.createToken.mutate({ orgId })),
  "scim.createToken, then adding a user": byVendor(({ vendor, acme }) =>
    vendor.send("POST", "/Users", { userName: acme.at("bob") }),
  ),
  "scim.createToken, then a deactivation": byVendor(({ vendor, id }) =>
    vendor.setActive(id, "False"),
  ),
  "scim.createToken, then deleting a user": byVendor(({ vendor, id }) =>
    vendor.send("DELETE", `/Users/${id}`),
  ),
  "scim.createToken, then deleting a group": byVendor(({ vendor, groupId }) =>
    vendor.send("DELETE", `/Groups/${groupId}`),
  ),
};
