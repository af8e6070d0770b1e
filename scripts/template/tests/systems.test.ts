import { createCipheriv, pbkdf2Sync, scryptSync } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { hashSync } from "bcryptjs";
import { SQLiteSyncDialect } from "drizzle-orm/sqlite-core";
import { TOTP } from "otpauth";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { startServer } from "../../../e2e/server.ts";
import { exportUsers } from "../../../packages/cli/src/import/export-users.ts";
import { importUsers } from "../../../packages/cli/src/import/import-users.ts";

const PASSWORD = "old-Password-1";
const SECRET = "JBSWY3DPEHPK3PXP";
const DATE = "2024-03-05T10:30:00.000Z";
const BCRYPT = hashSync(PASSWORD, 4);
const DJANGO = `pbkdf2_sha256$1000$salt$${pbkdf2Sync(PASSWORD, "salt", 1000, 32, "sha256").toString("base64")}`;
const SALT = "0".repeat(32);
const SCRYPT = `${SALT}:${scryptSync(PASSWORD, SALT, 64, { N: 16_384, r: 16, maxmem: 2 ** 26 }).toString("hex")}`;
const SIGNER = Buffer.alloc(64, 7);
const FIREBASE = createCipheriv(
  "aes-256-ctr",
  scryptSync(PASSWORD, "salt\x07", 32),
  Buffer.alloc(16),
)
  .update(SIGNER)
  .toString("base64");

const JWT_SECRET = crypto.randomUUID();
process.env.PROD_VARS = `JWT_SECRET=${JWT_SECRET}`;
const folder = mkdtempSync(path.join(tmpdir(), "systems-"));
const server = await startServer({ JWT_SECRET, FIREBASE_SIGNER_KEY: SIGNER.toString("base64") });
const db = await server.miniflare.getD1Database("DB");
afterAll(() => server.close().then(() => rmSync(folder, { recursive: true })));

async function batch(...statements) {
  const queries = statements.map((it) => new SQLiteSyncDialect().sqlToQuery(it));
  return (await db.batch(queries.map(({ sql, params }) => db.prepare(sql).bind(...params))))[0]
    .results;
}

/** Imports files with these contents into an empty database, where `@` ends each address. */
async function run(contents, { keepsUsers, ...flags } = {}) {
  if (!keepsUsers)
    await db.exec("delete from identities; delete from organizations; delete from throttles");
  const files = contents.map((content, at) => {
    const text = typeof content === "string" ? content : JSON.stringify(content);
    writeFileSync(path.join(folder, String(at)), text.replace(/@(?!\w)/g, "@example.com"));
    return path.join(folder, String(at));
  });
  const log = vi.spyOn(console, "log").mockClear();
  const totals = await importUsers(batch, {
    files,
    isRemote: true,
    limit: Infinity,
    answers: {},
    issuers: {},
    ...flags,
  });
  return { ...totals, output: log.mock.calls.join("\n") };
}

async function call(procedure, input) {
  const headers = { "Content-Type": "application/json" };
  const init = { method: "POST", headers, body: JSON.stringify(input) };
  const { error } = await (await fetch(`${server.url}/api/trpc/${procedure}`, init)).json();
  return error?.data ?? { reason: "OK" };
}
const logIn = (name, password = PASSWORD) =>
  call("auth.login", { email: `${name}@example.com`, password });
const lines = (...rows) => rows.map((it) => JSON.stringify(it)).join("\n");

const OUTCOMES = {
  ok: "OK",
  banned: "ACCOUNT_BANNED",
  totp: "SECOND_FACTOR_REQUIRED",
  out: "INVALID_CREDENTIALS",
};
const AUTH0 = [
  lines(
    {
      _id: { $oid: "1" },
      identifiers: [{ type: "email", value: "ok@", verified: true }],
      passwordHash: BCRYPT,
    },
    { _id: { $oid: "2" }, email: "banned@", passwordHash: BCRYPT },
    { _id: { $oid: "3" }, email: "out@", passwordHash: BCRYPT },
  ),
  `user_id,email,email_verified,blocked,multifactor
'google-oauth2|77,'ok@,true,,\n'auth0|1,'ok@,true,,\n'auth0|2,'banned@,true,true,\n'auth0|3,'out@,true,,guardian`,
];
const CRUZJS = ["ok", "banned"].map((name, isBanned) => ({
  id: name,
  email: `${name}@`,
  emailVerificationToken: null,
  password: BCRYPT,
  isBanned,
}));
const django = (pk, email, is_active) => ({
  model: "auth.user",
  pk,
  fields: { email, password: DJANGO, is_active, date_joined: DATE },
});

// An address says what should become of its user. The last entry is the subject of a link to Google.
test.each(
  [
    ["Auth0", AUTH0, "77"],
    ["Auth0", AUTH0.toReversed(), "77"],
    [
      "Clerk",
      [
        `id,primary_email_address,verified_email_addresses,totp_secret,password_digest,password_hasher
1,ok@,ok@,,${BCRYPT},bcrypt\n2,totp@,totp@,${SECRET},${BCRYPT},bcrypt\n3,out@,,,${BCRYPT}$pepper,bcrypt_peppered\n4,social@,social@,,,`,
      ],
      "address:social@example.com",
    ],
    [
      "Supabase",
      [
        `id,user_id,factor_type,status,secret\nf,2,totp,verified,${SECRET}\ng,1,totp,unverified,${SECRET}`,
        `id,email,encrypted_password,email_confirmed_at,banned_until\n1,ok@,${BCRYPT},${DATE},${DATE}\n2,totp@,${BCRYPT},${DATE},\n3,banned@,${BCRYPT},,2999-01-01`,
        "id,user_id,provider,provider_id,email\ni,1,google,77,ok@\nj,1,email,1,ok@",
      ],
      "77",
    ],
    [
      "Firebase",
      [
        {
          users: [
            {
              localId: "1",
              email: "ok@",
              passwordHash: FIREBASE,
              salt: "c2FsdA==",
              providerUserInfo: [{ providerId: "google.com", rawId: "77" }],
            },
            {
              localId: "2",
              email: "banned@",
              passwordHash: FIREBASE,
              salt: "c2FsdA==",
              disabled: true,
            },
            {
              localId: "3",
              email: "out@",
              passwordHash: FIREBASE,
              salt: "c2FsdA==",
              mfaInfo: [{ phoneInfo: "+1" }],
            },
          ],
        },
      ],
      "77",
    ],
    [
      "Firebase",
      [`1,banned@,true,${FIREBASE},c2FsdA==,Pat,,77${",".repeat(16)}1709634600000,,,true,,`],
      "77",
    ],
    [
      "Better Auth",
      [
        `id,email,banned,banExpires,twoFactorEnabled\n1,ok@,1,${DATE},0\n2,banned@,1,,0\n3,out@,0,,1`,
        `id,userId,providerId,accountId,password\na,1,google,77,\n${[1, 2, 3].map((id) => `b,${id},credential,${id},${SCRYPT}`).join("\n")}`,
      ],
      "77",
    ],
    [
      "Auth.js",
      [
        [{ id: "1", email: "out@", emailVerified: null, image: null }],
        [{ userId: "1", provider: "google", providerAccountId: "77" }],
      ],
      "77",
    ],
    [
      "Django",
      [
        [
          django(1, "ok@", true),
          django(2, "banned@", false),
          django(3, "out@", true),
          { model: "otp_totp.totpdevice", pk: 1, fields: { user: 3, confirmed: true } },
        ],
      ],
    ],
    [
      "Devise",
      [
        `id,email,encrypted_password,confirmed_at,unlock_token,locked_at\n1,ok@,${BCRYPT},${DATE},x,\n2,banned@,${BCRYPT},,,${DATE}`,
      ],
    ],
    [
      "Rails",
      [`id,email_address,password_digest,suspended_at\n1,ok@,${BCRYPT},\n2,out@,${BCRYPT},${DATE}`],
    ],
    [
      "Laravel",
      [
        [
          { type: "header" },
          {
            type: "table",
            data: [
              {
                id: 1,
                email: "ok@",
                email_verified_at: DATE,
                password: BCRYPT,
                two_factor_secret: null,
              },
              {
                id: 2,
                email: "out@",
                email_verified_at: DATE,
                password: BCRYPT,
                two_factor_secret: "eyJpdiI6IjEifQ==",
              },
            ],
          },
        ],
      ],
    ],
    ["CruzJS", [[{ results: CRUZJS, success: true }]]],
  ].map(([system, files, subject]) => ({ system, files, subject })),
)(
  "$system's users get in, or are refused, as they were there",
  async ({ system, files, subject }) => {
    const { output, rejected } = await run(files);
    expect([output, rejected]).toEqual([expect.stringContaining(`is from ${system}.`), 0]);
    for (const name of Object.keys(OUTCOMES).filter((it) =>
      JSON.stringify(files).includes(`${it}@`),
    ))
      expect([name, (await logIn(name)).reason]).toEqual([name, OUTCOMES[name]]);
    const links = await server.query(
      "select subject from oauth_links where issuer = 'https://accounts.google.com'",
    );
    expect(links).toEqual(subject ? [{ subject }] : []);
  },
);

/** A row of Firebase's CSV, with these values by position. */
const firebaseRow = (name, values) =>
  Object.assign(
    Array(53).fill(""),
    [name, `${name}@`, true],
    { 23: 1_709_634_600_000 },
    values,
  ).join();
const listLinks = () => server.query("select issuer, subject from oauth_links order by subject");
const microsoft = (tenant) => `https://login.microsoftonline.com/${tenant}/v2.0`;

test("Firebase's CSV gives each user their own provider, and nobody else's", async () => {
  const rows = [{ 28: "a" }, { 32: "m" }, { 11: "f" }, { 15: "t" }, { 48: "y" }];
  const oldClaims = firebaseRow("old", { 7: "g", 27: '{"a":1,"b":2}' });
  const { output } = await run([
    [...rows.map((it, at) => firebaseRow(`u${at}`, it)), oldClaims].join("\n"),
  ]);
  expect(await listLinks()).toEqual([
    { issuer: "https://appleid.apple.com", subject: "a" },
    { issuer: "https://accounts.google.com", subject: "g" },
    { issuer: microsoft("common"), subject: "m" },
  ]);
  expect(output).toMatch(
    /before July 2026[^]*facebook that are left out[^]*twitter that[^]*yahoo that/,
  );
  const json = {
    users: [
      { localId: "1", email: "a@" },
      { localId: "2", email: "b@", mfaInfo: [{}] },
    ],
  };
  expect((await run([json])).output).not.toContain("July 2026");
});

test("a name that Firebase did not quote loses no user or ban silently", async () => {
  const names = ["Two\nlines", "Lee, Ann", 'Al "Ace" Li', '"Ace" Li'];
  const rows = names.map((name, at) => firebaseRow(`u${at}`, { 0: `id|${at}`, 5: name, 26: true }));
  const { output } = await run([rows.join("\n")]);
  expect(output.match(/Line \d(?=.*Export as JSON)/g)).toEqual(["Line 1", "Line 2", "Line 3"]);
  expect(await server.query("select is_banned from identities")).toEqual([
    { is_banned: 1 },
    { is_banned: 1 },
  ]);
});

test("each system's Microsoft links go under the target environment's issuer", async () => {
  vi.stubEnv("PROD_VARS", `JWT_SECRET=${JWT_SECRET}\nMICROSOFT_TENANT=acme.example`);
  onTestFinished(() => vi.unstubAllEnvs());
  const names = ["microsoft.com", "microsoft-entra-id", "azure-ad", "microsoft", "azure"];
  await run([
    lines(
      ...names.map((provider, at) => ({ email: `u${at}@`, provider, accountId: `id${at}` })),
      { email: "live@", user_id: "windowslive|id5" },
      { email: "work@", user_id: "waad|id6" },
    ),
  ]);
  expect(await listLinks()).toEqual(
    Array.from({ length: 7 }, (_, at) => ({
      issuer: microsoft("acme.example"),
      subject: `id${at}`,
    })),
  );
});

test("what looks like a lock or a second factor waits for a flag, and is counted", async () => {
  const file = `email,password,status,uses_mfa\nok@,${BCRYPT},active,yes\nbanned@,${BCRYPT},frozen,no`;
  expect(await run([file])).toMatchObject({
    added: 0,
    waiting: 2,
    output: expect.stringMatching(/in status .*--locks.*: 1/),
  });
  await run([file], { answers: { lock: "ban", "second factor": "ignore" } });
  expect([(await logIn("ok")).reason, (await logIn("banned")).reason]).toEqual([
    "OK",
    "ACCOUNT_BANNED",
  ]);
});

test("a row that cannot be read in one file keeps its user out of the other", async () => {
  for (const profiles of [
    "user_id,email,blocked\nauth0|2,banned@,perhaps",
    '{"user_id":"auth0|2","blo',
  ]) {
    await run([AUTH0[0], profiles]);
    expect((await logIn("banned")).reason).toBe("INVALID_CREDENTIALS");
  }
});

test("of two accounts with one address the verified one wins, without the other's password", async () => {
  await run([AUTH0[0], "user_id,email,email_verified\ngoogle-oauth2|77,out@,true"]);
  expect(await server.query("select subject from oauth_links")).toEqual([{ subject: "77" }]);
  expect((await logIn("out")).reason).toBe("INVALID_CREDENTIALS");
});

test("a ban that comes in a later run still holds", async () => {
  await run([AUTH0[0]]);
  await run([AUTH0[1]], { keepsUsers: true });
  expect((await logIn("banned")).reason).toBe("ACCOUNT_BANNED");
});

test("a hash that is too costly is named, and its user comes without it", async () => {
  const hash = "argon2$argon2id$v=19$m=102400,t=2,p=8$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5";
  const { added, output } = await run([[{ email: "out@", password: hash }]]);
  expect([added, output]).toEqual([
    1,
    expect.stringMatching(/out@example.com .*argon2id, too costly/),
  ]);
});

test("a reset does not remove the second factor of an imported, unverified account", async () => {
  await run([`email,password,totp_secret\ntotp@,${BCRYPT},${SECRET}`]);
  await call("auth.requestPasswordReset", { email: "totp@example.com" });
  const mail = () => server.query("select text from mailbox where text like '%reset-password/%'");
  await expect.poll(mail).toHaveLength(1);
  const token = /reset-password\/(\w+)/.exec((await mail())[0].text)[1];
  expect((await call("auth.resetPassword", { token, newPassword: "New-Password-2" })).reason).toBe(
    "OK",
  );
  expect((await logIn("totp", "New-Password-2")).reason).toBe(OUTCOMES.totp);
});

test("ids are kept unless they clash, or mapped in a file that a spreadsheet will not run", async () => {
  await run(["id,email\n1,a@"], { keepsIds: true });
  const second = await run(["id,email\n1,b@\n2,c@\n2,d@"], { keepsIds: true, keepsUsers: true });
  expect([second.added, second.rejected]).toEqual([1, 2]);

  const map = path.join(folder, "map.csv");
  for (let runs = 0; runs < 2; runs += 1)
    await run(["id,email\n=1+1,e@\n9,a@"], { map, keepsUsers: true });
  const [{ id }] = await server.query("select id from identities where email = 'e@example.com'");
  expect(readFileSync(map, "utf8")).toBe(`old_id,new_id,email\n'=1+1,${id},e@example.com\n`);
  expect((await run(["email\nf@"], { map })).output).toContain(
    "Left out of the map, for want of an id: 1",
  );
});

test("every id that is kept has its admin page", async () => {
  const ids = [
    "auth0|1",
    "a:b",
    ":id",
    "a@b.com",
    "a+b=",
    "...",
    ".a",
    "a.",
    "a.js",
    "a.DATA",
    "_root",
    "__manifest",
    "x".repeat(100),
  ];
  const users = [...ids, ".", "..", "a.data"].map((id, at) => ({
    id,
    email: `u${at}@`,
    password: BCRYPT,
    verified: true,
  }));
  const { added, output } = await run([users], { keepsIds: true });
  expect([added, output.match(/cannot be part of a URL/g).length]).toEqual([ids.length, 3]);
  await db.exec("insert into admins values ('auth0|1')");
  const login = await fetch(`${server.url}/auth/login`, {
    method: "POST",
    headers: { Origin: server.url },
    body: new URLSearchParams({ email: "u0@example.com", password: PASSWORD }),
    redirect: "manual",
  });
  const cookie = login.headers
    .getSetCookie()
    .map((it) => it.split(";")[0])
    .join("; ");
  const get = async (url) => (await fetch(server.url + url, { headers: { cookie } })).text();
  const list = await get("/admin");
  for (const [at, id] of ids.entries()) {
    expect(list).toContain(`href="/admin/users/${id}"`);
    for (const end of ["", ".data"])
      expect(await get(`/admin/users/${id}${end}`), id).toContain(`u${at}@example.com`);
  }
});

test("an export reads back whole", async () => {
  await run([
    `id,email,name,verified,password,totp_secret,google_id,banned\n1,totp@,Zoë,${DATE},${DJANGO},${SECRET},77,\n2,banned@,,,${BCRYPT},,,1`,
  ]);
  await call("auth.register", { email: "long@example.com", password: "Aa1".repeat(40) });
  await db.exec("insert into recovery_codes select id, 'hash' from identities");
  const before = await Array.fromAsync(exportUsers(batch, true));
  await run([lines(...before)], { keepsIds: true });
  expect(await Array.fromAsync(exportUsers(batch, true))).toEqual(before);
  expect((await logIn("long", "Aa1".repeat(40))).reason).toBe("OK");
  const { challenge } = await logIn("totp");
  const code = new TOTP({ secret: SECRET }).generate();
  expect((await call("twoFactor.verify", { challenge, code })).reason).toBe("OK");
});

test("pictures come back, in pages that D1 can answer, and so do the marks of an unproven account", async () => {
  await run([`email\n${Array.from({ length: 30 }, (_, at) => `u${at}@`).join("\n")}`]);
  await db.exec(`insert into profile_pictures select id, '/pictures/' || id, hex(randomblob(100000)) from identities
    insert into unsettled_emails select id, email from identities limit 2
    insert into sso_unproven_accounts select id, 'org', 5, 1 from identities limit 3`);
  const read = () =>
    Promise.all(
      ["profile_pictures", "unsettled_emails", "sso_unproven_accounts"].map((table) =>
        server.query(`select * from ${table} order by user_id`),
      ),
    );
  const before = await read();
  const watched = vi.fn(batch);
  const users = await Array.fromAsync(exportUsers(watched, true));
  const pages = watched.mock.settledResults.map((it) => it.value).filter((it) => it[0]?.owned);
  expect(pages.map((it) => it.length)).toEqual([20, 10]);
  await run([lines(...users)], { keepsIds: true });
  expect(before.map((it) => it.length)).toEqual([30, 2, 3]);
  expect(await read()).toEqual(before);
});

/** The export of an app where the admin Ann owns Acme, which requires two-factor, and Bob is in it. */
async function exportTeam() {
  await run(["id,email,verified\nann,ann@,1\nbob,bob@,1"], { keepsIds: true });
  await db.exec(`insert into admins values ('ann')
    insert into organizations (id, name, slug, created_at, deleted_at) values ('o', 'Acme', 'acme', 1, null), ('gone', 'Gone', 'gone', 1, 2)
    insert into two_factor_orgs values ('o')
    insert into memberships (org_id, user_id, role, created_at) values ('o', 'ann', 'OWNER', 1), ('o', 'bob', 'VIEWER', 2), ('gone', 'ann', 'OWNER', 1)`);
  return lines(...(await Array.fromAsync(exportUsers(batch, true))));
}

async function listRights() {
  const rows =
    await server.query(`select email || ' admin' as it from admins join identities on id = user_id
    union select email || ' ' || role || ' ' || slug from memberships
      join identities on identities.id = user_id join organizations on organizations.id = org_id
    union select org_id || ' two-factor' from two_factor_orgs order by 1`);
  return rows.map(({ it }) => it.replace("@example.com", ""));
}

test("admins and organisations come back, over several runs and with new ids", async () => {
  const file = await exportTeam();
  expect((await run([file], { isDryRun: true })).output).toContain("Admins to be made: 1");
  expect((await run([file], { limit: 1 })).output).toContain("Admins made: 1");
  expect((await run([file], { keepsUsers: true })).output).toContain("Admins made: 0");
  expect(await listRights()).toEqual([
    "ann OWNER acme",
    "ann admin",
    "bob VIEWER acme",
    "o two-factor",
  ]);
});

test("an import gives nothing to an account or an organisation that was there", async () => {
  const file = await exportTeam();
  async function importBeside(id) {
    await run(["id,email\nann,ann@"], { keepsIds: true });
    await db.exec(
      `insert into organizations (id, name, slug, created_at) values ('${id}', 'Other', 'acme', 9)`,
    );
    return (await run([file], { keepsIds: true, keepsUsers: true })).output;
  }
  expect(await importBeside("other")).toMatch(
    /Admins made: 0[^]*has the slug acme-[^]*has no owner/,
  );
  expect(await listRights()).toEqual([
    expect.stringMatching(/^bob VIEWER acme-\w{8}$/),
    "o two-factor",
  ]);
  expect(await importBeside("o")).toContain("acme is left out");
  expect(await listRights()).toEqual([]);
});

test("an older export, or an unverified admin, gets no rights in a deployed database", async () => {
  const { added, output } = await run([
    lines(
      { email: "a@", cruz_starter: { rows: {} } },
      { email: "b@", cruz_starter: { isAdmin: true } },
    ),
  ]);
  expect([added, await listRights(), output]).toEqual([
    2,
    [],
    expect.stringContaining("email is unverified: 1"),
  ]);
});

test("an owner's required column stops the files that need its table, before the first user", async () => {
  const file = await exportTeam();
  await db.exec(`alter table two_factor_orgs rename to away
    create table two_factor_orgs (org_id text primary key, tenant text not null, plan text not null default 'free')`);
  onTestFinished(() =>
    db.exec("drop table two_factor_orgs\nalter table away rename to two_factor_orgs"),
  );
  const plain = Array.from({ length: 600 }, (_, at) => ({ email: `u${at}@` }));
  await expect(run([`${lines(...plain)}\n${file}`])).rejects.toThrow(
    /changed.\n.*two_factor_orgs has a column tenant .*\nAfter/,
  );
  expect(await server.query("select 1 from identities")).toEqual([]);
  expect(await run(["email\na@"])).toMatchObject({ added: 1 });
});

test("a database that lacks a core table takes no user without their rows there", async () => {
  await db.exec("alter table unsettled_emails rename to away");
  onTestFinished(() => db.exec("alter table away rename to unsettled_emails"));
  const rows = { unsettled_emails: [{ email: "a@" }] };
  await expect(run([lines({ email: "a@", cruz_starter: { rows } })])).rejects.toThrow(
    /unsettled_emails is missing[^]*npm run deploy/,
  );
});

test("export and import work without the tables of admins and organisations", async () => {
  const file = await exportTeam();
  const rename = (from, to) =>
    db.exec(
      ["admins", "memberships", "two_factor_orgs"]
        .map((it) => `alter table ${it}${from} rename to ${it}${to}`)
        .join("\n"),
    );
  await rename("", "_away");
  onTestFinished(() => rename("_away", ""));
  const { added, output } = await run([file]);
  expect([added, output.match(/feature is removed/g).length]).toEqual([2, 2]);
  expect(await Array.fromAsync(exportUsers(batch, true))).toHaveLength(2);
});
