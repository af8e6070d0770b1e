import { expect, onTestFinished, test, vi } from "vitest";
import { HOUR, MINUTE, TestApp } from "#test/app.ts";
import { signUpAdmin } from "./boss.ts";

test("mail that keeps failing, and a job that runs out of tries, each raise the alarm once", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const app = new TestApp();
  const boss = await signUpAdmin(app);
  await app.settle();
  app.intercept = (call) =>
    call.text.startsWith('insert into "mailbox"') ? Promise.reject(new Error("Down")) : call.run();
  await app.signUp();
  await app.settle();
  async function after(tries, seconds) {
    for (let done = 0; done < tries; done++) {
      app.advance(seconds);
      await app.sweep();
    }
    const lines = log.mock.calls.filter(([line]) => JSON.parse(line).event === "alarm").length;
    return { ...(await boss.api.admin.jobAlarm.query()), lines };
  }
  expect(await after(3, 2 * MINUTE)).toEqual({
    hasFailedJobs: false,
    isMailFailing: false,
    lines: 0,
  });
  expect(await after(3, 2 * MINUTE)).toEqual({
    hasFailedJobs: false,
    isMailFailing: true,
    lines: 1,
  });
  expect(await after(25, HOUR)).toEqual({ hasFailedJobs: true, isMailFailing: false, lines: 2 });
});
