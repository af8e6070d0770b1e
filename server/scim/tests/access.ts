import { fromRole } from "#test/access.ts";

const inSudo = (input = {}, result?) => ({
  ...fromRole("OWNER", () => input, result),
  jwt: "REAUTH_REQUIRED",
});

export const access = {
  "scim.get": fromRole("OWNER"),
  "scim.listUsers": fromRole("OWNER"),
  "scim.listGroups": fromRole("OWNER"),
  "scim.previewMapping": fromRole(
    "OWNER",
    () => ({ groupId: "unknown", role: "ADMIN" }),
    "NOT_FOUND",
  ),
  "scim.createToken": inSudo(),
  "scim.revokeToken": inSudo({ tokenId: "unknown" }, "NOT_FOUND"),
  "scim.mapGroup": inSudo({ groupId: "unknown", role: "ADMIN" }, "NOT_FOUND"),
};
