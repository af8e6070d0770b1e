import { spawn } from "node:child_process";
import { once } from "node:events";
import { DatabaseSync } from "node:sqlite";
import { onTestFinished } from "vitest";
import { EXPECT_HEADER, findDifferences } from "#server/platform/http/expectations.ts";
import { serve } from "#test/services/loopback.ts";
import { CRUZ } from "./project.ts";

const ACCOUNT = { id: "0123456789abcdef0123456789abcdef", name: "Test account" };
const SHORTCUTS = new URL("./shortcuts.js", import.meta.url).href;
const NO_WORKER = 10007;

export function refuse(code, status = 404, message = `Error ${code}`) {
  return Response.json(
    { success: false, errors: [{ code, message }], messages: [], result: null },
    { status },
  );
}

function onePage(items, query) {
  const size = Number(query.get("per_page") ?? 20);
  return items.slice((Number(query.get("page") ?? 1) - 1) * size).slice(0, size);
}

/** As much of Cloudflare's API as wrangler uses to deploy. The account's own fields are my-app's. */
export async function startCloudflare() {
  const newWorker = () => ({ secrets: {}, vars: {}, uploads: [], running: {} });
  const newAccount = () => ({
    ...newWorker(),
    databases: [],
    namespaces: [],
    queues: [],
    buckets: [],
    events: [],
    domains: [],
    isDown: false,
    /** Null in a new account. */
    workersDev: "owner",
    isEmailVerified: true,
    zones: ["example.com"],
    /** Hostnames that have a DNS record of their own. */
    dnsRecords: [],
    deployedFrom: "wrangler",
    /** Replace it to fail or watch calls. `call` is like "GET /queues", and `answer()` makes it happen. */
    intercept: (_call, answer, _body) => answer(),
  });
  const account = newAccount();
  const [workers, files] = [{ "my-app": account }, {}];
  const workerOf = (name) => (workers[name] ??= newWorker());
  const fileOf = (id) => (files[id] ??= new DatabaseSync(":memory:"));
  Object.defineProperty(account, "db", { get: () => fileOf(account.databases[0].uuid) });
  const reset = () => void Object.assign(account, newAccount());

  const ifDeployed = (answer) => (body, name) =>
    workerOf(name).uploads.length > 0 ? answer(workerOf(name), body) : refuse(NO_WORKER);
  function add(kind, key, duplicateCode, item) {
    if (account[kind].some((it) => it[key] === item[key])) return refuse(duplicateCode, 400);
    account.events.push(`create ${kind}`);
    account[kind].push(item);
    return item;
  }
  function run(db, { sql, params }) {
    if (/create table `/i.test(sql)) account.events.push("migrate");
    const results =
      params || /^\s*select/i.test(sql) ? db.prepare(sql).all(...(params ?? [])) : db.exec(sql);
    return {
      success: true,
      results: results ?? [],
      meta: { duration: 1, served_by_region: "ENAM" },
    };
  }
  function runAtomically(body, id) {
    const db = fileOf(id);
    db.exec("begin");
    try {
      const results = (body.batch ?? [body]).map((it) => run(db, it));
      db.exec("commit");
      return results;
    } catch (error) {
      db.exec("rollback");
      return refuse(7500, 400, `${error.message}: SQLITE_ERROR`);
    }
  }

  /** A Durable Object that is kept awake runs its old code, unless the update is immediate. */
  function activate(worker, strategy) {
    const isDeferred = worker.running.hasObject && strategy?.mode !== "immediate";
    const hasObject = worker.uploads.at(-1).metadata.bindings.some((it) => it.class_name);
    if (!isDeferred) worker.running = { vars: worker.vars, hasObject };
    return { id: "deployment" };
  }

  function receive(upload, name) {
    if (!account.isEmailVerified) return refuse(10034, 400);
    if (!account.workersDev) return refuse(10063, 403);
    const worker = workerOf(name);
    const inherit = (it) =>
      worker.uploads.at(-1).metadata.bindings.find((old) => old.name === it.name);
    upload.metadata.bindings = upload.metadata.bindings.map((it) =>
      it.type === "inherit" ? inherit(it) : it,
    );
    const { bindings, keep_bindings: kept = [] } = upload.metadata;
    const ofType = (type) =>
      Object.fromEntries(bindings.filter((it) => it.type === type).map((it) => [it.name, it.text]));
    account.events.push("upload");
    worker.uploads.push(upload);
    worker.vars = ofType("plain_text");
    worker.secrets = {
      ...(kept.includes("secret_text") && worker.secrets),
      ...ofType("secret_text"),
    };
    for (const replaced of Object.keys(worker.vars)) delete worker.secrets[replaced];
    return {
      id: crypto.randomUUID(),
      deployment_id: "0".repeat(32),
      metadata: {},
      resources: { script: {} },
      startup_time_ms: 1,
    };
  }

  function health(request) {
    const host = request.headers.get("X-Site");
    const worker = workerOf(/^(.+)\.owner\.workers\.dev$/.exec(host)?.[1] ?? "my-app");
    const env = { ...worker.secrets, ...worker.running.vars };
    const differs = findDifferences(request.headers.get(EXPECT_HEADER) ?? "", env);
    return Response.json({ differs }, { status: env.APP_URL && differs.length === 0 ? 200 : 503 });
  }

  const script = "/workers/scripts/(?<name>[^/]+)";
  const routes = {
    "GET /user/tokens/verify": () => ({ id: "token", status: "active" }),
    "GET /user": () => ({ email: "owner@example.com" }),
    "GET /accounts": () => [ACCOUNT],
    "GET /memberships": () => [{ account: ACCOUNT }],
    "GET /d1/database": (_, __, query) => onePage(account.databases, query),
    "POST /d1/database": (body) =>
      add("databases", "name", 7502, { ...body, uuid: crypto.randomUUID() }),
    "GET /d1/database/(?<name>[^/]+)": (_, name) =>
      account.databases.find((it) => it.uuid === name || it.name === name) ?? refuse(7404),
    "POST /d1/database/(?<name>.+)/query": runAtomically,
    "GET /storage/kv/namespaces": (_, __, query) => onePage(account.namespaces, query),
    "POST /storage/kv/namespaces": ({ title }) =>
      add("namespaces", "title", 10014, { title, id: title }),
    "GET /queues": (_, __, query) =>
      account.queues.filter(
        (it) => !query.has("name") || query.getAll("name").includes(it.queue_name),
      ),
    "POST /queues": ({ queue_name }) =>
      add("queues", "queue_name", 11009, {
        queue_name,
        queue_id: queue_name,
        producers: [],
        consumers: [],
      }),
    "POST /queues/(?<name>.+)/consumers"({ script_name: consumer }, id) {
      const { consumers } = account.queues.find((it) => it.queue_id === id);
      if (consumers.length > 0) return refuse(11004, 400);
      return consumers.push({ script: consumer, type: "worker", consumer_id: "consumer" }) && {};
    },
    "(POST|PUT) /queues/.+": () => ({}),
    "GET /r2/buckets": () => ({ buckets: account.buckets }),
    "GET /r2/buckets/(?<name>.+)": (_, name) =>
      account.buckets.find((it) => it.name === name) ?? refuse(10006),
    "POST /r2/buckets": ({ name }) => add("buckets", "name", 10004, { name }),
    "GET /zones": (_, __, query) =>
      account.zones.filter((it) => it === query.get("name")).map((id) => ({ id })),
    "GET /zones/.+/dns_records": (_, __, query) =>
      account.dnsRecords.filter((it) => it === query.get("name")),
    "GET /workers/subdomain": () =>
      account.workersDev ? { subdomain: account.workersDev } : refuse(10007),
    "GET /workers/scripts": () => [],
    "GET /workers/services/(?<name>[^/]+).*": ifDeployed(() => ({
      default_environment: { script: { last_deployed_from: account.deployedFrom, tag: "tag" } },
    })),
    [`GET ${script}/secrets`]: ifDeployed(({ secrets }) =>
      account.isDown ? refuse(10000, 403) : Object.keys(secrets).map((name) => ({ name })),
    ),
    [`PUT ${script}/secrets`]: ifDeployed(
      ({ secrets }, { name, text }) => Object.assign(secrets, { [name]: text }) && { name },
    ),
    [`GET ${script}/settings`]: ifDeployed(({ uploads }) => uploads.at(-1).metadata),
    [`GET ${script}/deployments`]: ifDeployed(() => ({ deployments: [] })),
    [`POST ${script}/assets-upload-session`]: () => ({ jwt: "e30.e30.e30", buckets: [] }),
    [`(GET|POST) ${script}/subdomain`]: (body, name) =>
      (workerOf(name).subdomain = body ?? workerOf(name).subdomain) ?? {
        enabled: true,
        previews_enabled: true,
      },
    [`(PUT|PATCH) ${script}/(schedules|script-settings)`]: () => ({}),
    [`POST ${script}/domains/changeset`]: ifDeployed(({ domains = [] }, origins) => ({
      added: origins.filter((it) => !domains.some((old) => old.hostname === it.hostname)),
      removed: [],
      updated: [],
      conflicting: origins.filter((it) => account.dnsRecords.includes(it.hostname)),
    })),
    [`PUT ${script}/domains/records`]({ origins, override_existing_dns_record: mayReplace }, name) {
      const kept = account.dnsRecords.filter((it) => !origins.some((one) => one.hostname === it));
      if (kept.length < account.dnsRecords.length && !mayReplace) return refuse(100117, 409);
      account.dnsRecords = kept;
      return (workerOf(name).domains = origins);
    },
    "GET /workers/workers/(?<name>.+)": (_, name) => ({
      subdomain: { enabled: true, url: `https://${name}.owner.workers.dev` },
    }),
    [`POST ${script}/deployments`]: (body, name) =>
      activate(workerOf(name), body.code_update_strategy),
    [`POST ${script}/versions`]: receive,
    [`PUT ${script}`](upload, name) {
      const version = receive(upload, name);
      if (version.id) activate(workerOf(name), upload.metadata.code_update_strategy);
      return version;
    },
  };

  async function readBody(request) {
    const text = await request.clone().text();
    if (!request.headers.get("Content-Type")?.startsWith("multipart/"))
      return JSON.parse(text || "null");
    return { text, metadata: JSON.parse((await request.formData()).get("metadata")) };
  }

  function answer(call, body, query) {
    const route = Object.keys(routes).find((pattern) => new RegExp(`^${pattern}$`).test(call));
    if (!route) account.events.push(`unknown: ${call}`);
    const name = new RegExp(`^${route}$`).exec(call)?.groups?.name;
    const result = route ? routes[route](body, name, query) : refuse(7003);
    if (result instanceof Response) return result;
    return Response.json({ success: true, errors: [], messages: [], result });
  }

  const { url, close } = await serve(async (request) => {
    const { pathname, searchParams } = new URL(request.url);
    const call = `${request.method} ${pathname.replace(`/accounts/${ACCOUNT.id}`, "")}`;
    if (pathname === "/api/health") return account.intercept(call, () => health(request));
    const hasKey = request.headers.get("X-Auth-Key") === "test-key";
    if (!hasKey && request.headers.get("Authorization") !== "Bearer test-token")
      return refuse(10000, 403);
    const body = await readBody(request);
    return account.intercept(call, () => answer(call, body, searchParams), body);
  });
  return { account, workers, fileOf, url, close, reset };
}

/** Runs a command of `cruz`, such as "users import", with the shortcuts of shortcuts.js. */
export function runAgainst(url, project, command, flags, env?) {
  const args = ["--import", SHORTCUTS, CRUZ, ...command.split(" "), ...flags];
  return project.run(process.execPath, args, {
    env: { ...project.env, STAND_IN_URL: url, ...env },
    input: env?.TYPED,
  });
}

/** Like `runAgainst`, for a test that runs one command dozens of times: one process loads it once. */
export function repeatAgainst(url, project, command) {
  const program = new URL("../../../packages/cli/src/program.ts", import.meta.url);
  const code = `const { runCommand } = await import("${program}");
    process.on("message", async (args) => {
      process.exitCode = 0;
      await runCommand(args);
      console.log("Exit code " + process.exitCode);
    });`;
  const child = spawn(process.execPath, ["--import", SHORTCUTS, "--eval", code], {
    cwd: project.root,
    env: { ...project.env, STAND_IN_URL: url },
    stdio: ["ignore", "pipe", "ignore", "ipc"],
  });
  onTestFinished(() => void child.kill());
  let output = "";
  child.stdout.on("data", (text) => (output += text));
  return async () => {
    output = "";
    child.send([command]);
    while (!/^Exit code \d/m.test(output)) await once(child.stdout, "data");
    return { isOk: output.includes("Exit code 0"), output };
  };
}
