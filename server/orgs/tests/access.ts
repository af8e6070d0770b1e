import { adminsOnly, anyone, fromRole, signedIn, withPermission } from "#test/access.ts";

const someoneElses = ({ invitationToken }) => ({ token: invitationToken });

export const access = {
  "org.create": signedIn({ name: "New" }),
  "org.list": signedIn(),
  "org.get": fromRole("VIEWER"),
  "org.requireTwoFactor": {
    ...fromRole("OWNER", () => ({ isRequired: false })),
    jwt: "REAUTH_REQUIRED",
  },
  "org.switch": fromRole("VIEWER"),
  "org.update": withPermission("org:update", () => ({ name: "Renamed" })),
  "org.delete": { ...fromRole("OWNER"), jwt: "REAUTH_REQUIRED" },
  "org.listDeleted": signedIn(),
  "org.restore": fromRole("OWNER"),
  "org.listActivity": withPermission("activity:read"),
  "org.listStranded": adminsOnly(({ userId }) => ({ userId })),
  "org.appointOwner": adminsOnly(
    ({ orgId }) => ({ orgId, email: "nobody@example.com" }),
    "INVALID_INPUT",
  ),
  "member.list": withPermission("member:read"),
  "member.previewChange": withPermission("member:remove", ({ userId }) => ({ userIds: [userId] })),
  "member.previewLeaving": fromRole("VIEWER"),
  "member.updateRole": withPermission("member:update", ({ userId }) => ({
    userId,
    role: "MEMBER",
  })),
  "member.remove": withPermission("member:remove", ({ userId }) => ({ userId })),
  "member.leave": { ...fromRole("VIEWER"), jwt: "REAUTH_REQUIRED" },
  "invitation.create": withPermission("invitation:create", () => ({
    email: "new@example.com",
    role: "VIEWER",
  })),
  "invitation.list": withPermission("invitation:read"),
  "invitation.cancel": withPermission("invitation:cancel", ({ invitationId }) => ({
    invitationId,
  })),
  "invitation.get": anyone(someoneElses),
  "invitation.explain": anyone(someoneElses),
  "invitation.accept": signedIn(someoneElses, "FORBIDDEN"),
  "invitation.decline": signedIn(someoneElses, "FORBIDDEN"),
};
