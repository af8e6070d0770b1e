import { afterAll, beforeAll, expect, test } from "vitest";
import { runAgainst, startCloudflare } from "./cloudflare.ts";
import { createProject } from "./project.ts";

// The real wrangler, against a stand-in for Cloudflare's API.
const project = createProject();
const { account, workers, fileOf, url, close } = await startCloudflare();
const LOCAL_SECRET = "a-local-secret-that-must-never-leave-0123456789";

const script = (name, flags, env?) => runAgainst(url, project, name, flags, env);
const deploy = (...flags) => script("deploy", flags);
const edit = (file, old, text) => project.write(file, project.read(file).replace(old, text));
const stopsWith = (words) => ({ isOk: false, output: expect.stringContaining(words) });

beforeAll(async () => {
  await project.create();
  project.env.CLOUDFLARE_API_BASE_URL = url;
  project.write(".dev.vars", `JWT_SECRET=${LOCAL_SECRET}\nAPP_URL=http://localhost:5173`);
});
afterAll(close);

test("it stops at the template's name", async () => {
  const toml = project.read("wrangler.toml");
  project.write(
    "wrangler.toml",
    toml.replace('database_name = "my-app"', 'database_name = "cruz-starter"'),
  );
  expect(await deploy()).toEqual(stopsWith("npm run rename"));
  project.write("wrangler.toml", toml);
});

test("it stops without a login, and without a mail provider", async () => {
  expect(await deploy()).toEqual(stopsWith("npx wrangler login"));
  project.env.CLOUDFLARE_API_TOKEN = "test-token";
  expect(await deploy()).toEqual(stopsWith("No mail provider is set"));
  expect(account.events).toEqual([]);
});

test("a dry run prints the plan and changes nothing", async () => {
  project.write("wrangler.toml", project.read("wrangler.toml").replace(/^# (EMAIL_)/gm, "$1"));
  const { isOk, output } = await script("deploy", ["--dry-run"], { BUILD: "real" });
  expect(output).toMatch(/--dry-run: exiting now[^]*The plan for my-app/);
  expect([isOk, account.events, project.has(".prod.vars")]).toEqual([true, [], false]);
  expect((await project.run("grep", ["-r", LOCAL_SECRET, "build"])).output).toBe("");
});

test("a first deploy creates everything, and migrates before the code serves", async () => {
  project.write(".prod.vars", '\ufeffEMAIL_API_KEY="re_live"\r\nREGISTRATION_INVITE_CODE=');
  expect((await script("deploy", [], { BUILD: "kept" })).output).toContain(
    "my-app is live at https://my-app.owner.workers.dev",
  );
  expect(
    account.events.filter((it, at) => it !== "migrate" || account.events[at - 1] !== it),
  ).toEqual(["create databases", "migrate", "create namespaces", "create queues", "upload"]);
  const secret = expect.stringMatching(/^[0-9a-f]{64}$/);
  expect(account.secrets).toEqual({
    JWT_SECRET: secret,
    ENCRYPTION_SECRET: secret,
    EMAIL_API_KEY: "re_live",
    APP_URL: "https://my-app.owner.workers.dev",
  });
  expect(project.read(".prod.vars")).toContain(account.secrets.JWT_SECRET);
  expect(account.uploads[0].text.includes(LOCAL_SECRET)).toBe(false);
  expect((await project.run("grep", ["-rl", "__dev/explain", "build/client"])).output).toBe("");
});

test("a second deploy, from a machine without the secrets, replaces nothing", async () => {
  const secrets = { ...account.secrets };
  account.events = [];
  project.write(".prod.vars", "");
  account.isDown = true;
  expect(await deploy()).toEqual(stopsWith("Could not list the Worker's secrets"));
  account.isDown = false;
  expect((await deploy()).output).toContain("my-app is live");
  expect([account.events, account.secrets]).toEqual([["upload"], secrets]);
});

test("the uploaded Worker fetches a host on its own domain as the public would", () => {
  expect(account.uploads[0].metadata.compatibility_flags).toContain("global_fetch_strictly_public");
});

test("--location places the Worker beside the database, wherever that is, and later deploys keep it", async () => {
  expect(account.uploads.at(-1).metadata.placement).toBeUndefined();
  expect((await deploy("--location", "weur")).output).toContain("does not move to weur");
  await deploy();
  expect(account.uploads.at(-1).metadata.placement).toEqual({
    mode: "targeted",
    region: "aws:us-east-1",
  });
});

test("--remote reaches the deployed database", async () => {
  project.write("users.csv", "email\nann@example.com");
  expect((await script("users import", ["users.csv", "--remote"])).output).toContain("1 imported");
  expect(account.db.prepare("select name from jobs").all()).toEqual([{ name: "event.relay" }]);
});

test("a flag that is swallowed, misspelt or in doubt never deploys production", async () => {
  account.events = [];
  expect(await script("deploy", ["staging"], { npm_config_env: "true" })).toEqual(
    stopsWith("npm kept --env"),
  );
  expect(await script("deploy", [], { npm_config_evn: "staging" })).toEqual(stopsWith("--evn"));
  expect(await deploy("--env", "stage")).toEqual(stopsWith("no [env.stage]"));
  expect(await script("jobs", ["--env", "staging"])).toEqual(stopsWith("needs --remote"));
  expect(account.events).toEqual([]);
});

test("staging, first deployed from CI and on the Free plan, shares nothing with production", async () => {
  const before = { ...account.secrets };
  const inCi = (STAGING_VARS, env) =>
    script("deploy", ["--jurisdiction", "eu"], { CI: "true", STAGING_VARS, ...env });
  project.write(".prod.vars", `JWT_SECRET=${before.JWT_SECRET}`);
  expect(await inCi("EMAIL_API_KEY=re_staging", { CLOUDFLARE_ENV: "staging" })).toEqual(
    stopsWith("needs JWT_SECRET and ENCRYPTION_SECRET"),
  );
  expect(await inCi(`JWT_SECRET=${before.JWT_SECRET}`, { CLOUDFLARE_ENV: "staging" })).toEqual(
    stopsWith("same JWT_SECRET as production"),
  );
  expect(account.events).toEqual([]);

  const secrets = {
    JWT_SECRET: crypto.randomUUID(),
    ENCRYPTION_SECRET: crypto.randomUUID(),
    EMAIL_API_KEY: "re_staging",
  };
  const lines = Object.entries(secrets).map((pair) => pair.join("="));
  edit("cruz.config.ts", "app:", "freePlan: true, app:");
  expect(
    (await inCi(lines.join("\n"), { npm_config_env: "staging", BUILD: "real" })).output,
  ).toContain("my-app-staging is live at https://my-app-staging.owner.workers.dev");
  expect(workers["my-app-staging"].vars.DATABASE_JURISDICTION).toBe("eu");
  const again = await script("deploy", ["--env", "staging"], {
    STAGING_VARS: lines.join("\n"),
    BUILD: "kept",
  });
  expect(again.output).toContain("my-app-staging is live");
  expect(workers["my-app-staging"].vars).toMatchObject({
    DATABASE_JURISDICTION: "eu",
    DATABASE_LOCATION: "enam",
  });
  edit("cruz.config.ts", "freePlan: true, ", "");
  const staging = workers["my-app-staging"];
  expect([staging.secrets, account.secrets]).toEqual([expect.objectContaining(secrets), before]);
  expect(account.databases[1]).toMatchObject({ name: "my-app-staging", jurisdiction: "eu" });
  expect(staging.uploads[0].metadata.placement.region).toBe("aws:eu-central-1");
  expect(staging.uploads[0].metadata.compatibility_flags).toContain("global_fetch_strictly_public");
  expect(staging.uploads[0].metadata.bindings).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ name: "DB", id: account.databases[1].uuid }),
      expect.objectContaining({ name: "KV", namespace_id: account.namespaces[1].id }),
      expect.objectContaining({ name: "JOBS", queue_name: "my-app-staging-jobs" }),
      expect.objectContaining({ name: "APP_HOST", class_name: "AppHost" }),
    ]),
  );
  const { output } = await script("jobs", ["--remote", "--env", "staging"]);
  expect(output).toMatch(/^Database: my-app-staging/);
});

test("a move to a custom domain takes the new settings, and never a new key", async () => {
  const { JWT_SECRET } = account.secrets;
  edit(
    "wrangler.toml",
    "\n",
    '\nroutes = [{ pattern = "app.example.com", custom_domain = true }]\n',
  );
  expect(await deploy()).toEqual(stopsWith("Set APP_URL"));
  const changed = "APP_URL=https://app.example.com\nEMAIL_API_KEY=re_new";
  project.write(".prod.vars", `${changed}\nJWT_SECRET=${crypto.randomUUID()}`);
  expect(await deploy()).toEqual(stopsWith("JWT_SECRET in .prod.vars is not the Worker's"));
  expect(account).toMatchObject({
    secrets: { JWT_SECRET, APP_URL: "https://app.example.com", EMAIL_API_KEY: "re_new" },
    domains: [{ hostname: "app.example.com" }],
    subdomain: { previews_enabled: false },
  });
  project.write(".prod.vars", changed);
});

test("--remote follows database_id, and the doctor names what is wrong there", async () => {
  const { uuid } = account.databases[1];
  fileOf(uuid).exec(
    "insert into jobs (id, name, payload, attempts, created_at, run_at) values (1, 1, 1, 1, 1, null), (2, 1, 1, 1, 1, 1)",
  );
  edit("wrangler.toml", 'database_name = "my-app"\n', `$&database_id = "${uuid}"\n`);
  const { isOk, output } = await script("doctor", ["--remote"]);
  expect(output).toMatch(
    /^Database: my-app-staging[^]*ok +Health[^]*FAIL +Failed jobs[^]*FAIL +The cleanup cron/,
  );
  expect(isOk).toBe(false);
});

test("a renamed database, a cut-off secret and an http address each stop it", async () => {
  account.events = [];
  edit("wrangler.toml", /database_name = "my-app"\n.*\n/, 'database_name = "renamed"\n');
  expect(await deploy()).toEqual(stopsWith("Put the old database_name back"));
  project.write(".prod.vars", "REGISTRATION_INVITE_CODE=team#2026\nGOOGLE_CLIENT_SECRT=x");
  expect((await deploy()).output).toMatch(/SECRT is not declared[^]*INVITE_CODE in quotes/);
  project.write(".prod.vars", "APP_URL=http://app.example.com");
  expect(await deploy()).toEqual(stopsWith("must start with https://"));
  expect(account.events).toEqual([]);
});
