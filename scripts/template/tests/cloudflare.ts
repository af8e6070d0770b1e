import { DatabaseSync } from "node:sqlite";
import { serve } from "#test/services/loopback.ts";

const ACCOUNT = { id: "0123456789abcdef0123456789abcdef", name: "Test account" };
const NO_WORKER = 10007;

function refuse(code, status = 404) {
  return Response.json(
    { success: false, errors: [{ code, message: `Error ${code}` }], messages: [], result: null },
    { status },
  );
}

/** As much of Cloudflare's API as wrangler uses to deploy, for one account and one Worker. */
export async function startCloudflare() {
  const db = new DatabaseSync(":memory:");
  const account = {
    db,
    databases: [],
    namespaces: [],
    queues: [],
    secrets: {},
    uploads: [],
    events: [],
    isDown: false,
  };
  const worker = (result) => (account.uploads.length > 0 ? result : refuse(NO_WORKER));
  function add(kind, item) {
    account.events.push(`create ${kind}`);
    account[kind].push(item);
    return item;
  }
  function run({ sql, params }) {
    if (/create table `/i.test(sql)) account.events.push("migrate");
    const results =
      params || /^\s*select/i.test(sql) ? db.prepare(sql).all(...(params ?? [])) : db.exec(sql);
    return { success: true, results: results ?? [], meta: { duration: 1 } };
  }

  function receive(upload) {
    const { bindings, keep_bindings: kept = [] } = upload.metadata;
    account.events.push("upload");
    account.uploads.push(upload);
    if (!kept.includes("secret_text")) account.secrets = {};
    for (const { type, name, text } of bindings)
      if (type === "secret_text") account.secrets[name] = text;
    return {
      id: "version",
      deployment_id: "0".repeat(32),
      metadata: {},
      resources: { script: {} },
      startup_time_ms: 1,
    };
  }

  const routes = {
    "GET /user/tokens/verify": () => ({ id: "token", status: "active" }),
    "GET /user": () => ({ email: "owner@example.com" }),
    "GET /accounts": () => [ACCOUNT],
    "GET /memberships": () => [{ account: ACCOUNT }],
    "GET /d1/database": () => account.databases,
    "POST /d1/database": ({ name }) => add("databases", { name, uuid: crypto.randomUUID() }),
    "GET /d1/database/[^/]+": () => account.databases[0] ?? refuse(7404),
    "POST /d1/database/.+/query": (body) => (body.batch ?? [body]).map(run),
    "GET /storage/kv/namespaces": () => account.namespaces,
    "POST /storage/kv/namespaces": ({ title }) => add("namespaces", { title, id: "namespace" }),
    "GET /queues": () => account.queues,
    "POST /queues": ({ queue_name }) =>
      add("queues", { queue_name, queue_id: "queue", producers: [], consumers: [] }),
    "(POST|PUT) /queues/.+": () => ({}),
    "GET /workers/subdomain": () => ({ subdomain: "owner" }),
    "GET /workers/services/.+": () =>
      worker({ default_environment: { script: { last_deployed_from: "wrangler", tag: "tag" } } }),
    "GET /workers/scripts/.+/secrets": () =>
      account.isDown
        ? refuse(10000, 403)
        : worker(Object.keys(account.secrets).map((name) => ({ name }))),
    "PUT /workers/scripts/.+/secrets": ({ name, text }) =>
      Object.assign(account.secrets, { [name]: text }) && { name },
    "GET /workers/scripts/.+/settings": () =>
      worker({ bindings: account.uploads.at(-1)?.metadata.bindings }),
    "GET /workers/scripts/.+/deployments": () => worker({ deployments: [] }),
    "POST /workers/scripts/.+/assets-upload-session": () => ({ jwt: "e30.e30.e30", buckets: [] }),
    "(GET|POST) /workers/scripts/.+/subdomain": () => ({ enabled: true, previews_enabled: true }),
    "(PUT|PATCH) /workers/scripts/.+/(schedules|script-settings)": () => ({}),
    "GET /workers/workers/.+": () => ({
      subdomain: { enabled: true, url: "https://my-app.owner.workers.dev" },
    }),
    "POST /workers/scripts/.+/deployments": () => ({ id: "deployment" }),
    "POST /workers/scripts/.+/versions": receive,
    "PUT /workers/scripts/[^/]+": receive,
  };

  async function readBody(request) {
    const text = await request.clone().text();
    if (!request.headers.get("Content-Type")?.startsWith("multipart/"))
      return JSON.parse(text || "null");
    return { text, metadata: JSON.parse((await request.formData()).get("metadata")) };
  }

  const { url, close } = await serve(async (request) => {
    const path = new URL(request.url).pathname.replace(`/accounts/${ACCOUNT.id}`, "");
    if (path === "/api/health")
      return new Response(null, { status: account.secrets.APP_URL ? 200 : 503 });
    if (request.headers.get("Authorization") !== "Bearer test-token") return refuse(10000, 403);
    const route = Object.keys(routes).find((pattern) =>
      new RegExp(`^${pattern}$`).test(`${request.method} ${path}`),
    );
    if (!route) account.events.push(`unknown: ${request.method} ${path}`);
    const result = route ? routes[route](await readBody(request)) : refuse(7003);
    if (result instanceof Response) return result;
    return Response.json({ success: true, errors: [], messages: [], result });
  });
  return { account, url, close };
}
