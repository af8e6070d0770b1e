import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { readDate } from "../../../packages/cli/src/import/read-date.ts";
import { readHash } from "../../../packages/cli/src/import/read-hash.ts";
import { readUsers } from "../../../packages/cli/src/import/read-users.ts";
import { readImportFlags } from "../../../packages/cli/src/import/settings.ts";

const folder = mkdtempSync(path.join(tmpdir(), "import-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function read(content, options?) {
  const file = path.join(folder, "users");
  writeFileSync(file, content);
  return (await Array.fromAsync(readUsers(file, options))).map(
    (it) => it.user ?? `${it.line}: ${it.problem}`,
  );
}

const HASH = `$2a$10$${"a".repeat(53)}`;
const DATE = "2024-01-31T12:00:00Z";
const CSV = `email,name,password_hash,verified,created_at\nZoe@Example.com,"Zoë Müller",${HASH},true,${DATE}\n`;
const ZOE = {
  email: "zoe@example.com",
  name: "Zoë Müller",
  passwordHash: HASH,
  verifiedAt: expect.any(Number),
  isBanned: false,
  createdAt: Date.parse(DATE),
};
const AUTH0 = {
  email: "zoe@example.com",
  name: "Zoë Müller",
  passwordHash: HASH,
  email_verified: true,
  created_at: DATE,
  identities: [{ note: '"],\\' }],
};

test.each([
  ["a clean CSV", CSV],
  ["a BOM and CRLF", `\ufeff${CSV.replaceAll("\n", "\r\n")}`],
  ["old Mac line ends", CSV.replaceAll("\n", "\r")],
  ["UTF-16 with tabs", Buffer.from(`\ufeff${CSV.replaceAll(",", "\t")}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${CSV}`, "utf16le").swap16()],
  [
    "a German spreadsheet",
    `sep=;\nNutzer "2024;;\n\nE-Mail;NAME ;Password Hash;Verified;Created At;\n;;;;;\n zoe@example.com;Zoë Müller;${HASH};WAHR;31.01.2024 12:00;\n\n`,
  ],
  ["a gzipped CSV in UTF-16", gzipSync(Buffer.from(`\ufeff${CSV}`, "utf16le"))],
  ["gzipped JSON Lines", gzipSync(JSON.stringify(AUTH0))],
  ["JSON", JSON.stringify([AUTH0], null, 2)],
  [
    "JSON under a key",
    JSON.stringify({ total: 1, users: [AUTH0], admins: [{ email: "boss@example.com" }] }),
  ],
  ["JSON in UTF-16", Buffer.from(`\ufeff${JSON.stringify([AUTH0])}\r\n`, "utf16le")],
  [
    "JSON under two keys",
    JSON.stringify({ data: { page: {}, users: [{ ...AUTH0, users: [1] }] } }),
  ],
  ["JSON in pages", `[]\n${JSON.stringify([AUTH0])}\n[]`],
  ["Auth0's JSON Lines", `${JSON.stringify(AUTH0)}\r\n\r\n`],
  [
    "Auth0's CSV",
    `email,name,password_hash,email_verified,created_at\n'zoe@example.com,'Zoë Müller,'${HASH},true,'${DATE}`,
  ],
  [
    "Supabase's CSV",
    `email,encrypted_password,email_confirmed_at,raw_user_meta_data,created_at,banned_until\nzoe@example.com,${HASH},${DATE},"{""full_name"":""Zoë Müller""}",2024-01-31 12:00:00+00,null`,
  ],
  [
    "Clerk's CSV",
    `first_name,last_name,primary_email_address,verified_email_addresses,password_digest,created_at\nZoë,Müller,zoe@example.com,z@example.com|zoe@example.com,${HASH},1706702400000`,
  ],
])("%s gives the same user", async (_, content) => {
  expect(await read(content)).toEqual([ZOE]);
});

test.each([2, 30, -4])("a gzip that ends at byte %i imports nobody, and says why", async (end) => {
  for (const encodings of [undefined, ["utf-8"]])
    await expect(read(gzipSync(CSV).subarray(0, end), { encodings })).rejects.toThrow(
      "gzip file that is cut off",
    );
});

test("an id that was saved as a number is mended, or rejected if it lost digits", async () => {
  expect(
    await read("id,email,google_id\n7.0,a@example.com,77.0\n8,b@example.com,1.08E+20"),
  ).toMatchObject([
    { oldIds: ["7"], links: [{ subject: "77" }] },
    expect.stringContaining("rounded the id 1.08E+20"),
  ]);
});

test.each([";", "\t", ", "])("Firebase's CSV is recognised with %j between cells", async (sign) => {
  const row = Object.assign(Array(29).fill(""), ["1", "a@example.com", "TRUE"], {
    23: Date.parse(DATE),
    26: "TRUE",
  });
  expect(await read(row.join(sign))).toMatchObject([
    { isBanned: true, createdAt: Date.parse(DATE) },
  ]);
});

test("an empty file, and JSON under a comment, are told apart", async () => {
  await expect(read("")).rejects.toThrow("is empty");
  await expect(read("// Users\n[]")).rejects.toThrow("remove any text above");
});

test("a ban comes along", async () => {
  const users = await read(
    "email,blocked,banned_until\na@example.com,true,\nb@example.com,,2999-01-01\nc@example.com,false,2001-01-01",
  );
  expect(users.map((user) => user.isBanned)).toEqual([true, true, false]);
});

test("each rejected row has its line and cause, and the others go through", async () => {
  const rows = [
    'a@example.com,"Two\r\nlines",,',
    "",
    "nonsense,,,",
    "A@example.com,,,",
    "b@example.com,,hunter2,",
    "c@example.com,,,perhaps",
    "d@example.com,Lee, Ann,,,x",
    'e@example.com,"Open',
    "f@example.com",
  ];
  expect(await read(`Users\r\nemail,name,password,verified\r\n${rows.join("\r\n")}`)).toEqual([
    expect.objectContaining({ name: "Two lines", passwordHash: null, verifiedAt: null }),
    expect.stringMatching(/^6: "nonsense": Enter an email/),
    "7: a@example.com is also on line 3",
    "8: the password is not a bcrypt hash ($2a$, $2b$ or $2y$, 60 characters)",
    expect.stringMatching(/^9: verified is "perhaps"/),
    "10: it has 6 values for 4 columns",
    expect.stringMatching(/^11: a quote .* never closed/),
  ]);
  expect(await read('[\n{"email":7,\n"a":{}},\n\n8, {\n"email":9}]')).toEqual([
    expect.stringMatching(/^2: "7"/),
    "5: it is not a JSON object",
    expect.stringMatching(/^5: "9"/),
  ]);
  expect(await read('{"email":7}\n{oops}')).toContain("2: it is not valid JSON");
});

test.each([
  ['[\n{"email":"a@example.com"},\n{oops}]', "as JSON at line 3"],
  ['[\n{"email":"a@example.com"},\n{"email":', "cut off"],
  ['[{"email":"a@example.com"}', "cut off"],
  ['[{"results":[{"email":"a@example.com"}]},\n{"results":[{"id":1}]}]', "line 2: A second table"],
])("the damaged array %j imports nobody", async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test("a long array is read whole, wherever its chunks end", async () => {
  const name = "Zoë 🙂 ".repeat(9).trim();
  const users = Array.from({ length: 2000 }, (_, at) => ({ email: `u${at}@example.com`, name }));
  expect(await read(JSON.stringify({ users }))).toMatchObject(users);
});

test("a stray quote or a cut-off row loses nobody silently", async () => {
  expect(await read('email,name\na@example.com,"Ann\nb@example.com,"Bob"\nc@example.com')).toEqual([
    "2: a quote is left open, and swallows the rows below it",
    "4: it has 1 values for 2 columns",
  ]);
});

const latin1 = (text) => Buffer.from(text, "latin1");

test.each([
  ["windows-1252", latin1(CSV), "Zoë Müller"],
  ["windows-1252", latin1("email,name\na@example.com,\x8aimon O\x92Neil"), "Šimon O’Neil"],
  ["windows-1251", latin1("email,name\na@example.com,\xc0\xed\xed\xe0"), "Анна"],
  ["utf-16be", Buffer.from(CSV, "utf16le").swap16(), "Zoë Müller"],
  ["utf-16le", Buffer.from("email,name\na@example.com,Ann", "utf16le"), "Ann"],
])("%s with no mark is asked for, and never guessed", async (encoding, content, name) => {
  await expect(read(content)).rejects.toThrow("--encoding");
  expect(await read(content, { encodings: [encoding] })).toMatchObject([{ name }]);
});

test("a bad byte at the very end stops the import before its first user", async () => {
  const file = path.join(folder, "long");
  writeFileSync(file, latin1(`email\na@example.com${"\n".repeat(100_000)}\xc3`));
  await expect(readUsers(file).next()).rejects.toThrow("--encoding");
});

test("--encoding garbles no other file", async () => {
  expect(await read(`\ufeff${CSV}`, { encodings: ["windows-1252"] })).toEqual([ZOE]);
  expect(() => readImportFlags(["a.json", "b.csv"], { encoding: ["windows-1252"] })).toThrow(
    "--encoding needs one name for each file",
  );
});

test("what is no table of users is told apart", async () => {
  await expect(read("PK\x03\x04\x14\0")).rejects.toThrow("workbook");
  await expect(read("name\nAnn")).rejects.toThrow('no header with a column named "email"');
});

test.each([
  "2024-01-31 13:00:00.000+01",
  "1/31/2024 12:00 PM",
  "31/01/24 12:00",
  "31-Jan-2024 12:00",
  "January 31st, 2024 12:00",
  "Wed, 31 Jan 2024 07:00:00 -0500",
  "1706702400",
  "45322.5",
])("%s is read as a date", (text) => expect(readDate(text)).toBe(Date.parse(DATE)));

test("a date is never guessed", () => {
  expect(() => readDate("01/02/2024")).toThrow("--date-order");
  expect(readDate("01/02/2024", "dmy")).toBe(Date.parse("2024-02-01"));
  expect(readDate("01/02/2024", "mdy")).toBe(Date.parse("2024-01-02"));
  for (const text of ["2024-02-31", "1.7E+12", "2024", "2024-01-31 12:99", "soon"])
    expect(() => readDate(text)).toThrow("not a date");
});

test.each([
  {
    hash: "lSrfV15cpx95/sZS2W9c9Kp6i/LVgQNDNC/qzrCnh1SAyZvqmZqAjTdn3aoItz+VHjoZilo78198JAdRuid5lQ==",
    salt: "42xEC+ixf3L2lw==",
  },
  { hash: "$argon2i$v=19$m=256,t=2,p=1$c29tZXNhbHQ$iekCn0Y3spW+sCcFanM2xBT63UP2sghkUoHLIUpWRS8" },
  { hash: "$argon2id$v=19$m=256,t=2,p=2$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc" },
  { hash: "pbkdf2_sha256$1$salt$VawEblbjCJ/sFpHCJUS2BflBhSFt3gRl5oudV8INrLw=" },
  { hash: "$argon2id$v=19$m=256,p=2,t=2$c29tZXNhbHQ$bQk8UB/VmZZF4Oo79iDXuL5/0ttZwg2f/5U52iv1cDc" },
  { hash: "$argon2i$m=256,t=2,p=1$c29tZXNhbHQ$/U3YPXYsSb3q9XxHvc0MLxur+GP960kN9j7emXX8zwY" },
  {
    hash: "$argon2id$v=19$p=1,t=2,m=256,data=YXBw$c29tZXNhbHQ$oh3/deeDgK73OmchfLh8VD0ZbenBA7EqmY1gp3lfFvk",
  },
  { hash: "$argon2d$v=19$m=256,t=2,p=1$c29tZXNhbHQ$JcTui6RIBUtJ78gE5Hi52CO+H5vS6Z9R1uxAB6OhUB8" },
])("%j is stored as a value that the app's own test logs in with", (fields) => {
  const loginTest = readFileSync("server/old-passwords/tests/old-passwords.test.ts", "utf8");
  expect(loginTest).toContain(`"${readHash(fields).stored}"`);
});

test("an argon2 hash that needs the old system's secret key is named", () => {
  const hash = `$argon2id$v=19$m=256,t=2,p=1,keyid=a2V5$c29tZXNhbHQ${"$".padEnd(44, "a")}`;
  expect(readHash({ hash })).toEqual({ kind: "argon2id, made with a secret key", stored: null });
});
