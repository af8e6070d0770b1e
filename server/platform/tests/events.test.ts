import { expect, onTestFinished, test, vi } from "vitest";
import { TestApp } from "#test/app.ts";
import { Change } from "../change.ts";
import { defineEvent, on } from "../events.ts";
import { defineJob, jobHandlers } from "../outbox/job.ts";

class InvoiceEvent extends defineEvent("invoice") {}
class PaidEvent extends defineEvent("invoice:paid") {}

function start() {
  const heard = [];
  const hear = (name) => async (event) => void heard.push([name, event.type]);
  const app = new TestApp({
    extensions: [
      on(InvoiceEvent, hear("invoice"), "listen"),
      on(PaidEvent, hear("paid"), "listen"),
      jobHandlers.add(defineJob("invoice:remind", hear("job"))),
    ],
  });
  return { heard, change: new Change(app.container()) };
}

test("an event runs its own listeners, and no listener or job whose name only starts the same", async () => {
  const { heard, change } = start();
  await change.emit(new InvoiceEvent({})).commit();
  expect(heard).toEqual([["invoice", "invoice"]]);
});

test("a field named type in an event's data does not choose its listeners", async () => {
  const { heard, change } = start();
  await change.emit(new InvoiceEvent({ type: "invoice:paid" })).commit();
  expect(heard).toEqual([["invoice", "invoice:paid"]]);
});

test("an afterCommit step that throws is logged, and the commit and the other steps stand", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const { heard, change } = start();
  await change
    .emit(new PaidEvent({}))
    .afterCommit(() => JSON.parse("{"))
    .afterCommit(() => Promise.reject(new Error("Later")))
    .afterCommit(() => void heard.push("step"))
    .commit();
  expect(heard).toEqual(["step", ["paid", "invoice:paid"]]);
  expect(log.mock.calls.join().match(/after_commit\.failed/g)).toHaveLength(2);
});
