import { globSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { beforeAll, expect, test } from "vitest";
import { createProject } from "./project.ts";

const project = createProject();
const DEV_VARS =
  "\ufeffJWT_SECRET=\"5d41402abc4b2a76b9719d911017c592\"\r\nAPP_URL='http://localhost:5173/'\r\n";
let url;

async function call(procedure, input) {
  const init = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(input),
  };
  const { result, error } = await (await fetch(`${url}/api/trpc/${procedure}`, init)).json();
  return result?.data ?? error.data.reason;
}
const logIn = (email, password = "SecurePass1") => call("auth.login", { email, password });

function runSql(sql) {
  const [file] = globSync(`${project.root}/.wrangler/state/v3/d1/*/*.sqlite`).filter(
    (it) => !it.endsWith("metadata.sqlite"),
  );
  using db = new DatabaseSync(file, { timeout: 10_000 });
  db.exec(sql);
}

beforeAll(() => project.create());

test("the doctor says how to fix what it finds", async () => {
  project.write(
    ".dev.vars",
    "JWT_SECRET=short\nAPP_URL=http://localhost:5173\nREGISTRATION_INVITECODE=x\nREGISTRATION_INVITE_CODE=x",
  );
  const { isOk, output } = await project.cruz("doctor");
  expect(isOk).toBe(false);
  expect(output).toMatch(
    /JWT_SECRET needs 32[^]*Nothing reads REGISTRATION_INVITECODE[^]*npm run db:migrate[^]*No mail provider/,
  );
});

test("npm start keeps a .dev.vars from Windows, and its links follow --port", async () => {
  project.write(".dev.vars", DEV_VARS);
  ({ url } = await project.serve("dev"));
  await call("auth.register", { email: "new@example.com", password: "SecurePass1" });
  const readMail = async () => (await fetch(`${url}/api/dev/emails`)).text();
  await expect.poll(readMail, { timeout: 100_000 }).toContain(`${url}/auth/verify-email/`);
  expect(project.read(".dev.vars")).toBe(DEV_VARS);
});

test("wrangler agrees about which migrations are applied", async () => {
  const list = [
    "node_modules/wrangler/bin/wrangler.js",
    "d1",
    "migrations",
    "list",
    "DB",
    "--local",
  ];
  expect((await project.run(process.execPath, list)).output).toContain("No migrations to apply");
});

test("an imported user logs in with their old password, has a profile and gets no email", async () => {
  // The hash is libxcrypt's.
  project.write(
    "users.csv",
    "email,name,password_hash\nold@example.com,Old Timer,$2b$04$abcdefghijklmnopqrstuuUA7q84QEiu/g8nAodCOi9w9HkTulWxu\nnew@example.com,,\nnonsense,,",
  );
  expect((await project.cruz("users import", "users.csv", "--dry-run")).output).toContain(
    "1 would be imported",
  );
  expect((await project.cruz("users import", "users.csv")).output).toMatch(
    /Line 4 is rejected[^]*1 imported, 1 already had an account, 1 rejected/,
  );
  expect((await logIn("old@example.com", "OldSecret1")).user.name).toBe("Old Timer");
  expect(await (await fetch(`${url}/api/dev/emails?to=old@example.com`)).json()).toEqual([]);
});

test("an import leaves alone an address that an undo link holds", async () => {
  const insert =
    "insert into undo_links select 'hash', id, 'held@example.com', 1, unixepoch() * 1000 from identities limit 1";
  runSql(insert);
  project.write("held.csv", "email\nheld@example.com");
  expect((await project.cruz("users import", "held.csv")).output).toContain("0 imported");
});

test("db:reset empties the running app, and db:seed fills it", async () => {
  expect((await project.cruz("db reset", "--remote")).isOk).toBe(false);
  expect((await project.cruz("db reset")).isOk).toBe(true);
  expect(await logIn("new@example.com")).toBe("INVALID_CREDENTIALS");
  await project.cruz("db seed");
  expect((await logIn("ann@example.com")).user).toMatchObject({
    name: "Ann Demo",
    emailVerified: expect.any(String),
  });
});

test("admin:grant makes an admin of a user who exists", async () => {
  expect((await project.cruz("users grant", "nobody@example.com")).output).toContain(
    "has no account",
  );
  await project.cruz("users grant", "Ann@Example.com");
  const headers = { Authorization: `Bearer ${(await logIn("ann@example.com")).session.token}` };
  expect((await fetch(`${url}/api/trpc/admin.searchUsers`, { headers })).status).toBe(200);
});

test("jobs lists the failed ones, and retries them", async () => {
  const insert =
    "insert into jobs (id, name, payload, attempts, last_error, created_at) values ('j1', 'session.evict', '[]', 25, 'KV was down', 0)";
  runSql(insert);
  expect((await project.cruz("jobs")).output).toMatch(/j1 .* session.evict\n +KV was down/);
  expect((await project.cruz("jobs", "retry")).output).toContain("will run again: 1");
});

test("a migration that adds a NOT NULL column to a table with rows names the fix", async () => {
  project.write("drizzle/9999_team.sql", "alter table identities add team text not null;");
  expect((await project.cruz("db migrate")).output).toMatch(/changed nothing[^]*\.default\(…\)/);
});
