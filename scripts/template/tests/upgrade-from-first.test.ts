import { expect, test } from "vitest";
import { createProject } from "./project.ts";
import { copyTemplate, FIRST_RELEASE } from "./template-repository.ts";

const project = createProject();
const succeeds = { isOk: true, output: expect.anything() };

test("a project from the first release upgrades with no conflict, and keeps its users", async () => {
  const template = copyTemplate(project);
  await template.at(FIRST_RELEASE, async () => {
    template.run(process.execPath, "scripts/template/stash.js");
    await project.create(template.root);
  });
  // A column, a listener, a table, procedures and a page, as that release's guide has them.
  project.applySamples(template.run("git", "show", `${FIRST_RELEASE}:docs/extending.md`));
  await project.run(process.execPath, ["node_modules/oxfmt/bin/oxfmt"]);
  expect(await project.cruz("db generate", "--name", "notes")).toEqual(succeeds);
  await project.commit();

  let server = await project.serve("dev");
  async function call(path, input, token = "") {
    const headers = { "Content-Type": "application/json", Authorization: `Bearer ${token}` };
    const init = input ? { method: "POST", body: JSON.stringify(input) } : {};
    const answer = await (
      await fetch(`${server.url}/api/trpc/${path}`, { ...init, headers })
    ).json();
    return answer.result?.data ?? answer;
  }
  const account = { email: "ann@example.com", password: "SecurePass1" };
  const { token } = (await call("auth.register", account)).session;
  await server.stop();

  const bin = `${template.root}/scripts/template/create.js`;
  const { isOk, output } = await project.run(process.execPath, [
    bin,
    "--upgrade",
    "--to",
    template.url,
  ]);
  expect({ isOk, output }).toEqual(succeeds);
  expect(/^## .*/m.exec(output)[0]).toContain("Security");
  const changed = await project.run("git", ["diff", "--name-only", "drizzle"]);
  expect([changed.output.trim(), project.has("drizzle/0002_auth_undo.sql")]).toEqual([
    "drizzle/meta/_journal.json",
    true,
  ]);
  expect((await project.cruz("db generate")).output).toContain("No schema changes");
  expect(await project.run("npm", ["run", "typecheck"])).toEqual(succeeds);

  server = await project.serve("dev");
  expect((await call("auth.session", null, token)).user).toMatchObject({
    email: account.email,
    company: "example.com",
  });
  expect(await call("notes.list", null, token)).toEqual([]);
  expect(await call("auth.login", account)).toHaveProperty("session");
}, 300_000);
