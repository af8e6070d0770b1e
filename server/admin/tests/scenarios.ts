import { moveAddress } from "#server/account/tests/changes.ts";
import type { Scenario, Scenarios } from "#test/scenario.ts";
import { query } from "#test/storage.ts";
import { barredHash } from "../../auth/login/email-availability.ts";
import { keyFob, signUpAdmin } from "./boss.ts";

function asAdmin(call, prepare?): Scenario {
  return async (app) => {
    const [admin, user] = [await app.signUp(), await app.signUp()];
    await query("insert into admins values (?)", admin.id);
    const input = {
      userId: user.id,
      reason: "Spam",
      query: "crowd5",
      cursor: "crowd555",
      jobId: "failed",
    };
    await prepare?.(admin.api.admin, input, app);
    return () => call(admin.api.admin, input);
  };
}

const ban = (admin, input) => admin.ban.mutate(input);
const failAJob = () =>
  query(
    "insert into jobs (id, name, payload, attempts, created_at) values ('failed', 'session.evict', '[]', 25, 0)",
  );

export const scenarios: Scenarios = {
  "admin.searchUsers": asAdmin((admin, input) => admin.searchUsers.query(input)),
  ...Object.fromEntries(
    ["active", "unverified", "banned", "deleting"].map((status) => [
      `admin.searchUsers, ${status}`,
      asAdmin((admin) => admin.searchUsers.query({ status })),
    ]),
  ),
  "admin.searchUsers, by domain": asAdmin((admin) =>
    admin.searchUsers.query({ query: "@example.com", cursor: "crowd555" }),
  ),
  "admin.countSignUps": asAdmin((admin) => admin.countSignUps.query()),
  "admin.getUser": asAdmin((admin, input) => admin.getUser.query(input)),
  "admin.listActivity": asAdmin((admin, { userId }) => admin.listActivity.query({ userId })),
  "admin.ban": asAdmin(ban),
  "admin.unban": asAdmin((admin, input) => admin.unban.mutate(input), ban),
  "admin.endSessions": asAdmin((admin, input) => admin.endSessions.mutate(input)),
  "admin.sendResetLink": asAdmin((admin, input) => admin.sendResetLink.mutate(input)),
  "admin.clearSecondFactor": asAdmin(
    (admin, input) => admin.clearSecondFactor.mutate(input),
    (_admin, _input, app) => app.replace(keyFob),
  ),
  async "admin.restoreEmail"(app) {
    const [{ api }, ann] = [await signUpAdmin(app), await app.signUp({ isVerified: true })];
    await moveAddress(app, ann, `new-${ann.email}`);
    return () =>
      api.admin.restoreEmail.mutate({ userId: ann.id, email: ann.email, reason: "Taken over" });
  },
  "admin.eraseUnverified": asAdmin((admin, input) => admin.eraseUnverified.mutate(input)),
  "admin.impersonate": asAdmin((admin, input) => admin.impersonate.mutate(input)),
  "admin.stopImpersonating": asAdmin(
    (admin) => admin.stopImpersonating.mutate(),
    (admin, input) => admin.impersonate.mutate(input),
  ),
  "admin.unbarAddress": asAdmin(
    (admin) => admin.unbarAddress.mutate({ email: "barred@example.com" }),
    () => query("insert into barred_addresses values (?)", barredHash("barred@example.com")),
  ),
  "admin.listFailedJobs": asAdmin((admin) => admin.listFailedJobs.query({ cursor: "500" })),
  "admin.jobAlarm": asAdmin((admin) => admin.jobAlarm.query()),
  "admin.retryJob": asAdmin((admin, input) => admin.retryJob.mutate(input), failAJob),
};
