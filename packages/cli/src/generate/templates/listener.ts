// The templates for a listener and its test.
import { type AppEvent, DEFAULT_EVENT, type Listener } from "../listener.ts";
import type { Files } from "../write.ts";
import { tidy, when } from "./code.ts";

/** The member that says whom or what the event is about. */
function subjectOf({ data }: AppEvent): string | undefined {
  const ids = data.filter(([, type]) => type === "TSStringKeyword").map(([key]) => key);
  return ["identityId", "userId", "orgId"].find((it) => ids.includes(it));
}

function listenerFile({ name, event }: Listener): string {
  const subject = subjectOf(event);
  const scope = subject === "orgId" ? "orgId" : "userId";
  const rows = `\n * \`_container.dbFor({ ${scope}: event.${subject} })\` gives the ${scope === "orgId" ? "organisation" : "user"}'s rows.`;
  return `
import type { ${event.name} } from "../${event.file}";
import type { Container } from "../platform/container.ts";
import { writeLog } from "../platform/log.ts";

/**
 * Runs beside the event's other listeners, and again if it throws. So make it safe to run twice.${when(subject, rows)}
 */
export async function ${name.camel}(event: ${event.name}, _container: Container): Promise<void> {
  writeLog("info", "${name.kebab}", { ${subject ? `${scope}: event.${subject}` : "type: event.type"} });
}
`;
}

function sampleOf([key, type]: AppEvent["data"][number]): string {
  if (key === "userId" || key === "identityId") return "ann.id";
  if (/email$/i.test(key)) return "ann.email";
  const values = { TSNumberKeyword: "1", TSBooleanKeyword: "true", TSArrayType: "[]" };
  return values[type as keyof typeof values] ?? `"${key}"`;
}

function testFile({ name, event }: Listener): string {
  const data = event.data.map((it) => `${it[0]}: ${sampleOf(it)}`).join(", ");
  const subject = subjectOf(event);
  const isOfUser = subject && subject !== "orgId";
  const emit = `\nawait new Change(app.container()).emit(new ${event.name}({ ${data} })).commit();`;
  const isSignUp = event.name === DEFAULT_EVENT;
  return `
import { expect, onTestFinished, test, vi } from "vitest";
import { ${event.name} } from "#server/${event.file}";
import { Change } from "#server/platform/change.ts";
import { TestApp } from "#test/app.ts";

test("${name.camel} runs after ${isSignUp ? "a sign-up" : event.name}", async () => {
  const log = vi.spyOn(console, "info").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const app = new TestApp();${when(isSignUp || data.includes("ann."), "\nconst ann = await app.signUp();")}${when(!isSignUp, emit)}
  await app.settle();
  const entries = log.mock.calls.map(([line]) => JSON.parse(line));
  expect(entries).toContainEqual(expect.objectContaining({ event: "${name.kebab}"${when(isOfUser, ", userId: ann.id")} }));
});
`;
}

export function listenerFiles(listener: Listener): Files {
  const { kebab } = listener.name;
  return tidy({
    [`server/listeners/${kebab}.ts`]: listenerFile(listener),
    [`server/listeners/tests/${kebab}.test.ts`]: testFile(listener),
  });
}
