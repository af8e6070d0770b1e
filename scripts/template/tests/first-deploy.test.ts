import { afterAll, beforeAll, beforeEach, expect, test } from "vitest";
import { refuse, repeatAgainst, runAgainst, startCloudflare } from "./cloudflare.ts";
import { createProject } from "./project.ts";

// The real wrangler, and a new account for each test.
const project = createProject();
const { account, workers, url, close, reset } = await startCloudflare();
const deploy = (flags = [], env = {}) => runAgainst(url, project, "deploy", flags, env);
const stopsWith = (words) => ({ isOk: false, output: expect.stringContaining(words) });
const isLive = { isOk: true, output: expect.stringContaining("is live at") };
const fail = (pattern, response) => {
  account.intercept = (call, answer) => (pattern.test(call) ? response() : answer());
};
const AS_TERMINAL = `Object.assign(process.stdin, { isTTY: true, setRawMode() {} });
  Object.assign(process.stdout, { isTTY: true, columns: 80, clearLine() {}, cursorTo() {} });`;
const typing = (TYPED) => ({
  TYPED,
  NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(AS_TERMINAL)}`,
});
let toml;

beforeAll(async () => {
  await project.create();
  Object.assign(project.env, { CLOUDFLARE_API_BASE_URL: url, CLOUDFLARE_API_TOKEN: "test-token" });
  toml = project.read("wrangler.toml").replace(/^# (EMAIL_)/gm, "$1");
});
beforeEach(() => {
  reset();
  project.write("wrangler.toml", toml);
  project.write(".prod.vars", "EMAIL_API_KEY=re_live");
});
afterAll(close);

function useDomain(hostname) {
  const route = `routes = [{ pattern = "${hostname}", custom_domain = true }]`;
  project.write("wrangler.toml", `${route}\n${toml}`);
  project.write(".prod.vars", `EMAIL_API_KEY=re_live\nAPP_URL=https://${hostname}`);
}

test("10090 means that there is no such Worker, as it does to wrangler", async () => {
  account.intercept = (call, answer) =>
    account.uploads.length === 0 && /^GET.*\/(secrets|settings)/.test(call)
      ? refuse(10090)
      : answer();
  expect(await deploy()).toEqual(isLive);
});

test("every problem is told with its fix, before anything is created", async () => {
  account.workersDev = null;
  fail(/d1|queues/, () => refuse(10000, 403));
  project.write("wrangler.toml", toml.replace('name = "my-app"', 'name = "my_app"'));
  expect((await deploy()).output).toMatch(
    /my_app cannot be part[^]*"D1: Edit" and "Queues: Edit"[^]*no workers.dev subdomain[^]*Nothing was created/,
  );
  reset();
  useDomain("app.elsewhere.example");
  expect(await deploy()).toEqual(stopsWith("is in no domain of this Cloudflare login"));
  expect(await deploy([], { CLOUDFLARE_ACCOUNT_ID: "f".repeat(32) })).toEqual(
    stopsWith("has no access to the account"),
  );
  expect([account.events, project.read(".prod.vars").includes("JWT")]).toEqual([[], false]);
});

test("a DNS record or another app's Worker is taken over only with a yes or the flag", async () => {
  useDomain("app.example.com");
  account.dnsRecords = ["app.example.com"];
  expect(await deploy()).toEqual(stopsWith("has a DNS record already"));
  expect(await deploy([], typing("n\n"))).toEqual(stopsWith("Replace it?"));
  account.uploads = [{ metadata: { bindings: [] } }];
  expect(await deploy()).toEqual(stopsWith("has a DNS record already"));
  account.dnsRecords = [];
  expect(await deploy()).toEqual(stopsWith("exists, and is not this app"));
  expect(account.events).toEqual([]);
  account.dnsRecords = ["app.example.com"];
  expect(await deploy(["--take-over"])).toEqual(isLive);
  expect(account.dnsRecords).toEqual([]);

  account.deployedFrom = "api";
  expect(await deploy([], typing("n"))).toEqual(stopsWith("The upload was cancelled"));
});

test("whichever call fails, before or after it takes effect, the next run gets past it", async () => {
  const deployAgain = repeatAgainst(url, project, "deploy");
  const tried = new Set();
  function failOnce(call, answer, body) {
    // Each migration is the same kind of call, and a read has no effect to lose.
    const name = `${call.replace(/[\da-f-]{36}/, "")} ${/^\s*(\w+ \w+ IF|select)/i.exec(body?.sql)?.[1] ?? ""}`;
    const moments = call.startsWith("GET") ? ["before"] : ["before", "after"];
    const when = moments.find((it) => !tried.has(`${it} ${name}`));
    if (!when) return answer();
    tried.add(`${when} ${name}`);
    if (when === "after") answer();
    return refuse(10013, 400);
  }
  account.intercept = failOnce;
  for (let isDone = false; !isDone;) {
    const faultsBefore = tried.size;
    const result = await deployAgain();
    isDone = tried.size === faultsBefore;
    if (isDone) expect(result).toEqual(isLive);
  }

  expect(tried.size).toBeGreaterThan(30);
  const { databases, namespaces, queues, uploads, secrets } = account;
  const all = [databases, namespaces, queues, queues[0].consumers];
  expect(all.map((it) => it.length)).toEqual([1, 1, 1, 1]);
  const [first] = uploads.map((it) =>
    it.metadata.bindings.find(({ name }) => name === "JWT_SECRET"),
  );
  expect(secrets.JWT_SECRET).toBe(first.text);
  expect(project.read(".prod.vars").match(/^JWT_SECRET=.*/gm)).toEqual([
    `JWT_SECRET=${first.text}`,
  ]);
}, 600_000);

test("an unverified account is explained, and a slow hostname is no failure", async () => {
  project.write("wrangler.toml", `${toml}\n[[r2_buckets]]\nbinding = "FILES"\n`);
  account.isEmailVerified = false;
  expect(await deploy()).toEqual(stopsWith("has not verified your account's email"));
  account.isEmailVerified = true;
  fail(/health/, () => new Response("<h1>There is nothing here yet</h1>", { status: 404 }));
  const { isOk, output } = await deploy();
  expect(output).toMatch(
    /After 29\d s[^]*deployed, but not yet reachable[^]*--mail you@example.com/,
  );
  expect([isOk, account.buckets.length]).toEqual([true, 1]);
  fail(/health/, () => Response.json({ status: "Another site" }));
  expect(await deploy()).toEqual(stopsWith("200, and not from the app"));
  fail(/health/, () => Response.json({ problem: "No migrations" }, { status: 503 }));
  expect(await deploy()).toEqual(stopsWith("No migrations"));
});

test("a global API key works, and so does a token that may not ask for the subdomain", async () => {
  fail(/GET \/workers\/subdomain/, () => refuse(10000, 403));
  const key = {
    CLOUDFLARE_API_TOKEN: "",
    CLOUDFLARE_API_KEY: "test-key",
    CLOUDFLARE_EMAIL: "a@b.c",
  };
  expect(await deploy([], key)).toEqual(isLive);
});

test("under Workers Builds, secrets go to the build's Worker, and its keys stay", async () => {
  project.write(".prod.vars", "");
  const build = (JWT_SECRET, flags = [], name = "built") =>
    deploy(flags, {
      WORKERS_CI: "1",
      WRANGLER_CI_OVERRIDE_NAME: name,
      PROD_VARS: `EMAIL_API_KEY=re_live\nJWT_SECRET=${JWT_SECRET}\nENCRYPTION_SECRET=${url}-0123456789abcdef`,
    });
  const first = crypto.randomUUID();
  expect(await build(first)).toEqual(isLive);
  expect(await build(crypto.randomUUID())).toEqual(stopsWith("is not the Worker's"));
  expect([workers.built.secrets, account.secrets]).toEqual([
    expect.objectContaining({ JWT_SECRET: first, APP_URL: "https://built.owner.workers.dev" }),
    {},
  ]);
  expect(await build(first, ["--env", "staging"], "my-app")).toEqual(
    stopsWith("cannot deploy staging"),
  );
});

test("the workflow deploys the newest commit that passed, and gives staging its variables", () => {
  expect(project.read(".github/workflows/deploy.yml")).toMatch(
    /concurrency: deploy[^]*--status success --limit 1[^]*ref: \$\{\{ steps.newest.outputs.sha[^]*--env staging[^]*STAGING_VARS: /,
  );
});
