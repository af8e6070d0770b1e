import { adminsOnly, anyone } from "#test/access.ts";

const user = ({ userId }) => ({ userId, reason: "Spam" });

export const access = {
  "admin.countSignUps": adminsOnly(),
  "admin.searchUsers": adminsOnly(),
  "admin.getUser": adminsOnly(user),
  "admin.listActivity": adminsOnly(user),
  "admin.ban": adminsOnly(user),
  "admin.unban": adminsOnly(user),
  "admin.endSessions": adminsOnly(user),
  "admin.sendResetLink": adminsOnly(user),
  "admin.clearSecondFactor": adminsOnly(user, "FORBIDDEN"),
  "admin.restoreEmail": adminsOnly(
    (world) => ({ ...user(world), email: "never@example.com" }),
    "INVALID_INPUT",
  ),
  "admin.eraseUnverified": adminsOnly(user, "FORBIDDEN"),
  "admin.impersonate": adminsOnly(user),
  "admin.stopImpersonating": anyone(),
  "admin.unbarAddress": adminsOnly({ email: "nobody@example.com" }, "NOT_FOUND"),
  "admin.listFailedJobs": adminsOnly(),
  "admin.jobAlarm": adminsOnly(),
  "admin.retryJob": adminsOnly({ jobId: "unknown" }, "NOT_FOUND"),
};
