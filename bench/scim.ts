import { buildApp } from "../packages/cli/src/lib/build-app.ts";
import { main } from "../packages/cli/src/lib/cli.ts";
// Times a provider's first sync of a large directory, one call after another, against the production build.
import { median } from "./median.ts";
import { ourWorker, procedure, resultOf, seedOurs } from "./ours.ts";
import { makeUsers } from "./users.ts";
import { databaseOf, startWorkerd } from "./workerd.ts";

const USERS = 10_000;

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function sync({ url, token }: { url: string; token: string }): Promise<void> {
  async function send(method: string, path: string, body?: object): Promise<string> {
    const headers = { Authorization: `Bearer ${token}` };
    const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} answered ${text}`);
    return (JSON.parse(text || "{}") as { id: string }).id;
  }
  const report = (what: string, ms: number) => console.log(`${what}: ${ms.toFixed(1)} ms`);

  const members: { value: string }[] = [];
  const times = [];
  for (let at = 0; at < USERS; at++) {
    const userName = `person${at}@example.com`;
    const lookUpAndAdd = async () => {
      await send("GET", `/Users?filter=${encodeURIComponent(`userName eq "${userName}"`)}`);
      members.push({
        value: await send("POST", "/Users", { userName, emails: [{ value: userName }] }),
      });
    };
    times.push(await timed(lookUpAndAdd));
  }
  report(
    `Looking up and adding ${USERS} users`,
    times.reduce((sum, it) => sum + it),
  );
  report("One of the first thousand", median(times.slice(0, 1000)));
  report("One of the last thousand", median(times.slice(-1000)));

  const path = `/Groups/${await send("POST", "/Groups", { displayName: "Everyone" })}`;
  report("Putting all of them in a group", await timed(() => send("PUT", path, { members })));
  report("Reading that group", await timed(() => send("GET", path)));
  const Operations = [{ op: "remove", path: "members", value: members.slice(-1) }];
  report("Removing one member", await timed(() => send("PATCH", path, { Operations })));

  const pages = [1, USERS - 99].map((startIndex) => ({ startIndex, times: [] as number[] }));
  for (let round = 0; round < 200; round++)
    for (const page of pages)
      page.times.push(await timed(() => send("GET", `/Users?startIndex=${page.startIndex}`)));
  for (const page of pages) report(`100 users from number ${page.startIndex}`, median(page.times));
}

await main(async () => {
  process.env.TEST_OPT_INS = "true";
  buildApp();
  const workerd = startWorkerd([ourWorker("ours")]);
  try {
    const [owner] = makeUsers(1);
    await seedOurs(await databaseOf(workerd, "ours"), [owner!]);
    const base = await workerd.unsafeGetDirectURL("ours");
    const call = <T>(name: string, json: object) =>
      resultOf<T>({ ...procedure(base, name, owner!.token, "data"), json });
    const { id: orgId } = await call<{ id: string }>("org.create", { name: "Acme" });
    const { token } = await call<{ token: string }>("scim.createToken", { orgId });
    await sync({ url: new URL("/scim/v2", base).href, token });
  } finally {
    await workerd.dispose();
  }
});
