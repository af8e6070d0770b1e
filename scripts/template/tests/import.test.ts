import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { readDate } from "../../../packages/cli/src/import/read-date.ts";
import { readUsers } from "../../../packages/cli/src/import/read-users.ts";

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
  ["big-endian UTF-16 with no mark", Buffer.from(CSV, "utf16le").swap16()],
  ["a Western code page", Buffer.from(CSV, "latin1")],
  [
    "a German spreadsheet",
    `sep=;\nNutzer "2024;;\n\nE-Mail;NAME ;Password Hash;Verified;Created At;\n;;;;;\n zoe@example.com;Zoë Müller;${HASH};WAHR;31.01.2024 12:00;\n\n`,
  ],
  ["a gzipped CSV in UTF-16", gzipSync(Buffer.from(CSV, "utf16le"))],
  ["gzipped JSON Lines", gzipSync(JSON.stringify(AUTH0))],
  ["JSON", JSON.stringify([AUTH0], null, 2)],
  [
    "JSON under a key",
    JSON.stringify({ total: 1, users: [AUTH0], admins: [{ email: "boss@example.com" }] }),
  ],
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
  for (const encoding of [undefined, "utf-8"])
    await expect(read(gzipSync(CSV).subarray(0, end), { encoding })).rejects.toThrow(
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
  expect(await read('[\n{"email":7},\n{oops},\n{"email":')).toEqual([
    expect.stringMatching(/^2: "7"/),
    "3: it is not valid JSON",
    expect.stringMatching(/^4: .*cut off/),
  ]);
});

test("a stray quote or a cut-off row loses nobody silently", async () => {
  expect(await read('email,name\na@example.com,"Ann\nb@example.com,"Bob"\nc@example.com')).toEqual([
    "2: a quote is left open, and swallows the rows below it",
    "4: it has 1 values for 2 columns",
  ]);
});

test("a code page that cannot be told is asked for", async () => {
  const russian = Buffer.from("email,name\na@example.com,\xc0\xed\xed\xe0", "latin1");
  await expect(read(russian)).rejects.toThrow(/line 2 .*\n.*--encoding/);
  expect(await read(russian, { encoding: "windows-1251" })).toMatchObject([{ name: "Анна" }]);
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
