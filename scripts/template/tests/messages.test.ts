// Only the template's catalogues must be tidy. A project may replace a page and leave its words.
import { globSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test, vi } from "vitest";

// The messages themselves, and not the functions that are made of them.
vi.mock("../../../messages/words.ts", () => ({ defineWords: (_catalogue, english) => english }));

const load = (file) => import(path.resolve(file));
const sources = globSync("{app,server,scripts}/**/*.{ts,tsx}", { exclude: ["**/tests"] }).map(
  (file) => readFileSync(file, "utf8"),
);

function isUsed(catalogue, key) {
  // These are found by what the activity log stored.
  if (key.startsWith("area:")) return true;
  // An earlier release stored this one.
  if (key === "org-activity:scim.group-mapped") return true;
  // The commands of `cruz` store these.
  if (/^activity:\w+\.rights-/.test(key)) return true;
  // Found by a name that the code completes, as in `dead:${reason}`.
  if (/^(dead|permission):/.test(key))
    return sources.some((text) => text.includes(`\`${key.split(":")[0]}:\${`));
  if (key.includes(":"))
    return sources.some((text) =>
      text.includes(`"${key.replace(/^(org-)?activity:/, "").split(":")[0]}"`),
    );
  // `roleName` finds these.
  if (/^role[A-Z_]+$/.test(key)) return true;
  const use = new RegExp(`\\.${key}\\b`);
  return sources.some((text) => text.includes(`messages/${catalogue}/en.ts`) && use.test(text));
}

test.each(globSync("messages/*/en.ts"))("every key of %s is used", async (file) => {
  const keys = Object.keys((await load(file)).m);
  expect(keys.filter((key) => !isUsed(path.basename(path.dirname(file)), key))).toEqual([]);
});

test.each(globSync("messages/*/en.ts"))(
  "no title or subject of %s is also used for something else",
  async (file) => {
    const users = sources.filter((text) => text.includes(file.replaceAll("\\", "/")));
    const isTitle = (line) => /\btitle=|\bsubject:/.test(line);
    const shared = Object.keys((await load(file)).m).filter((key) => {
      const lines = users
        .flatMap((text) => text.split("\n"))
        .filter((it) => it.includes(`m.${key}(`));
      return (
        lines.some((it) => new RegExp(`(title=\\{|subject: )[^}]*m\\.${key}\\(`).test(it)) &&
        !lines.every(isTitle)
      );
    });
    expect(shared).toEqual([]);
  },
);
