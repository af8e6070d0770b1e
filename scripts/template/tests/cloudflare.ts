import { DatabaseSync } from "node:sqlite";
import { EXPECT_HEADER, findDifferences } from "#server/platform/http/expectations.ts";
import { serve } from "#test/services/loopback.ts";

const ACCOUNT = { id: "0123456789abcdef0123456789abcdef", name: "Test account" };
const NO_WORKER = 10007;

function refuse(code, status = 404) {
  return Response.json(
    { success: false, errors: [{ code, message: `Error ${code}` }], messages: [], result: null },
    { status },
  );
}

/** As much of Cloudflare's API as wrangler uses to deploy. The account's own fields are my-app's. */
export async function startCloudflare() {
  const newWorker = () => ({ secrets: {}, vars: {}, uploads: [] });
  const account = {
    ...newWorker(),
    databases: [],
    namespaces: [],
    queues: [],
    events: [],
    isDown: false,
  };
  const [workers, files] = [{ "my-app": account }, {}];
  const workerOf = (name) => (workers[name] ??= newWorker());
  const fileOf = (id) => (files[id] ??= new DatabaseSync(":memory:"));
  Object.defineProperty(account, "db", { get: () => fileOf(account.databases[0].uuid) });

  const ifDeployed = (answer) => (body, name) =>
    workerOf(name).uploads.length > 0 ? answer(workerOf(name), body) : refuse(NO_WORKER);
  function add(kind, item) {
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

  function receive(upload, name) {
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
      id: "version",
      deployment_id: "0".repeat(32),
      metadata: {},
      resources: { script: {} },
      startup_time_ms: 1,
    };
  }

  function health(request) {
    const host = request.headers.get("X-Site");
    const worker = workerOf(/^(.+)\.owner\.workers\.dev$/.exec(host)?.[1] ?? "my-app");
    const env = { ...worker.secrets, ...worker.vars };
    const differs = findDifferences(request.headers.get(EXPECT_HEADER) ?? "", env);
    return Response.json({ differs }, { status: env.APP_URL && differs.length === 0 ? 200 : 503 });
  }

  const script = "/workers/scripts/(?<name>[^/]+)";
  const routes = {
    "GET /user/tokens/verify": () => ({ id: "token", status: "active" }),
    "GET /user": () => ({ email: "owner@example.com" }),
    "GET /accounts": () => [ACCOUNT],
    "GET /memberships": () => [{ account: ACCOUNT }],
    "GET /d1/database": () => account.databases,
    "POST /d1/database": (body) => add("databases", { ...body, uuid: crypto.randomUUID() }),
    "GET /d1/database/(?<name>[^/]+)": (_, name) =>
      account.databases.find((it) => it.uuid === name || it.name === name) ?? refuse(7404),
    "POST /d1/database/(?<name>.+)/query": (body, id) =>
      (body.batch ?? [body]).map((it) => run(fileOf(id), it)),
    "GET /storage/kv/namespaces": () => account.namespaces,
    "POST /storage/kv/namespaces": ({ title }) => add("namespaces", { title, id: title }),
    "GET /queues": (_, __, query) =>
      account.queues.filter(
        (it) => !query.has("name") || query.getAll("name").includes(it.queue_name),
      ),
    "POST /queues": ({ queue_name }) =>
      add("queues", { queue_name, queue_id: queue_name, producers: [], consumers: [] }),
    "(POST|PUT) /queues/.+": () => ({}),
    "GET /workers/subdomain": () => ({ subdomain: "owner" }),
    "GET /workers/scripts": () => [],
    "GET /workers/services/(?<name>[^/]+).*": ifDeployed(() => ({
      default_environment: { script: { last_deployed_from: "wrangler", tag: "tag" } },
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
    [`POST ${script}/domains/changeset`]: () => ({
      added: [],
      removed: [],
      updated: [],
      conflicting: [],
    }),
    [`PUT ${script}/domains/records`]: ({ origins }, name) => (workerOf(name).domains = origins),
    "GET /workers/workers/(?<name>.+)": (_, name) => ({
      subdomain: { enabled: true, url: `https://${name}.owner.workers.dev` },
    }),
    [`POST ${script}/deployments`]: () => ({ id: "deployment" }),
    [`POST ${script}/versions`]: receive,
    [`PUT ${script}`]: receive,
  };

  async function readBody(request) {
    const text = await request.clone().text();
    if (!request.headers.get("Content-Type")?.startsWith("multipart/"))
      return JSON.parse(text || "null");
    return { text, metadata: JSON.parse((await request.formData()).get("metadata")) };
  }

  const { url, close } = await serve(async (request) => {
    const { pathname, searchParams } = new URL(request.url);
    if (pathname === "/api/health") return health(request);
    if (request.headers.get("Authorization") !== "Bearer test-token") return refuse(10000, 403);
    const call = `${request.method} ${pathname.replace(`/accounts/${ACCOUNT.id}`, "")}`;
    const route = Object.keys(routes).find((pattern) => new RegExp(`^${pattern}$`).test(call));
    if (!route) account.events.push(`unknown: ${call}`);
    const name = new RegExp(`^${route}$`).exec(call)?.groups?.name;
    const result = route
      ? routes[route](await readBody(request), name, searchParams)
      : refuse(7003);
    if (result instanceof Response) return result;
    return Response.json({ success: true, errors: [], messages: [], result });
  });
  return { account, workers, fileOf, url, close };
}
