// The templates for a resource's tests.
import type { Field } from "../fields.ts";
import type { Ref, Resource } from "../resource.ts";
import type { Files } from "../write.ts";
import { each, lines, tidy, when } from "./code.ts";
import { sample } from "./field-code.ts";

/** Pieces of code that differ with the owner, and with whether a row needs parents. */
function piecesOf({ one, isOrg, refs }: Resource) {
  const parameters = [when(refs[0], "api"), when(isOrg, "orgId")].filter(Boolean).join(", ");
  return {
    parameters,
    org: when(isOrg, "orgId, "),
    values: `${when(refs[0], "await ")}sample${one.pascal}(${parameters})`,
    add: `add${one.pascal}(api${when(isOrg, ", orgId")})`,
    signUp: (app: string) =>
      isOrg
        ? `const { api, orgId } = await createTeam(${app});`
        : `const { api } = await ${app}.signUp({ isVerified: true });`,
    imports: `import { add${one.pascal}, sample${one.pascal} } from "./sample.ts";`,
  };
}

const importParents = (refs: Ref[]) =>
  each(
    refs,
    ({ parent }) =>
      `import { add${parent.one.pascal} } from "#server/${parent.many.kebab}/tests/sample.ts";`,
  );

function sampleFile(resource: Resource): string {
  const { many, one, isOrg, fields, refs } = resource;
  const { parameters, org, values, add } = piecesOf(resource);
  const isCounted = fields.length > refs.length;
  return `${importParents(refs)}

${when(isCounted, "let made = 0;")}

export ${when(refs[0], "async ")}function sample${one.pascal}(${parameters}) {${when(isCounted, "\nmade += 1;")}
  return { ${org}${fields.map((it) => `${it.key.camel}: ${sample(it, isOrg)}`).join(", ")} };
}

export const ${add.replace("(", ` = ${when(refs[0], "async ")}(`)} => api.${many.camel}.create.mutate(${values});
`;
}

function accessFile(resource: Resource): string {
  const { many, one, isOrg, refs } = resource;
  const rule = (name: string, permission: string, input?: string, result?: string) => {
    const rest = [
      input && (isOrg ? input.replace(/^\{.*/, "() => ($&)") : input),
      result && `"${result}"`,
    ];
    const all = [when(isOrg, `"${many.camel}:${permission}"`), ...rest].filter(Boolean).join(", ");
    return `"${many.camel}.${name}": ${isOrg ? "withPermission" : "signedIn"}(${all}),`;
  };
  const values = isOrg ? `({ orgId }) => sample${one.pascal}(orgId)` : `sample${one.pascal}()`;
  const rules = lines(
    rule("list", "read"),
    rule("get", "read", `{ id: "none" }`, "NOT_FOUND"),
    when(refs[0], rule("options", "read")),
    refs[0]
      ? rule("create", "write", `{ ${refs[0].key.camel}: "" }`, "INVALID_INPUT")
      : rule("create", "write", values),
    rule("update", "write", `{ id: "none" }`, "NOT_FOUND"),
    rule("remove", "write", `{ id: "none" }`, "NOT_FOUND"),
  );
  return `
import { signedIn, withPermission } from "#test/access.ts";
${piecesOf(resource).imports}

export const access = {
  ${rules}
};
`;
}

function scenariosFile(resource: Resource): string {
  const { many, one, refs } = resource;
  const { values, add, signUp, imports } = piecesOf(resource);
  const scenario = (name: string, how: string) =>
    `"${many.camel}.${name}": with${one.pascal}((api, input) => api.${many.camel}.${name}.${how}(input)),`;
  const scenarios = lines(
    each(["list", "get", ...(refs[0] ? ["options"] : [])], (it) => scenario(it, "query")),
    each(["create", "update", "remove"], (it) => scenario(it, "mutate")),
  );
  return `
import { createTeam } from "#server/orgs/tests/team.ts";
${imports}

const with${one.pascal} = (call) => async (app) => {
  ${signUp("app")}
  const input = { ...${values}, id: (await ${add}).id };
  return () => call(api, input);
};

export const scenarios = {
  ${scenarios}
};
`;
}

function unitFile(resource: Resource): string {
  const { many, row, isOrg, fields, refs } = resource;
  const { org, values, add, signUp, imports } = piecesOf(resource);
  const [ours, theirs] = [`api.${many.camel}`, `rival.api.${many.camel}`];
  const text = fields.find((it) => it.type === "line" || it.type === "text");
  const search = when(text, `search: values.${text?.key.camel}`);
  const rivalOrg = when(isOrg, "orgId: rival.orgId");
  const uniqueTest = ({ key }: Field) => `
test("${key.camel} is unique", async () => {
  ${signUp("new TestApp()")}
  const { ${key.camel} } = await ${add};
  const again = ${ours}.create.mutate({ ...${values}, ${key.camel} });
  expect(await outcome(again)).toBe("VALUE_TAKEN");
});
`;
  const refTest = ({ key, parent }: Ref) => `
test("${key.camel} cannot name a rival's ${parent.one.words}, and keeps its own from being removed", async () => {
  const app = new TestApp();
  ${signUp("app")}
  const rival = await ${isOrg ? "createTeam(app)" : "app.signUp()"};
  const ${row} = await ${add};
  const { id } = await add${parent.one.pascal}(rival.api${when(isOrg, ", rival.orgId")});
  expect(await outcome(${ours}.update.mutate({ ...${row}, ${key.camel}: id }))).toBe("NOT_FOUND");
  expect(await outcome(api.${parent.many.camel}.remove.mutate({ ${org}id: ${row}.${key.camel} }))).toBe("IN_USE");
});
`;
  return `
import { expect, test } from "vitest";
import { createTeam } from "#server/orgs/tests/team.ts";
${importParents(refs)}
import { TestApp } from "#test/app.ts";
import { outcome } from "#test/client.ts";
${imports}

test("${many.words} are changed, listed and exported, and a rival cannot reach them", async () => {
  const app = new TestApp();
  ${signUp("app")}
  const values = { ...${values}, id: (await ${add}).id };
  await ${ours}.update.mutate(values);

  const rival = await ${isOrg ? "createTeam(app)" : "app.signUp()"};
  const input = { ${when(isOrg, `${rivalOrg}, `)}id: values.id };
  expect((await ${theirs}.list.query(${when(isOrg, "input")})).items).toEqual([]);
  expect(await outcome(${theirs}.get.query(input))).toBe("NOT_FOUND");
  expect(await outcome(${theirs}.update.mutate(input))).toBe("NOT_FOUND");
  expect(await outcome(${theirs}.remove.mutate(input))).toBe("NOT_FOUND");

  const { items } = await ${ours}.list.query({ ${org}${search} });
  expect(items).toMatchObject([values]);
  expect((await api.account.export.query()).${many.camel}).toMatchObject([values]);
});
${each(
  fields.filter((it) => it.isUnique),
  uniqueTest,
)}${each(refs, refTest)}`;
}

function browserFile(resource: Resource): string {
  const { many, one, isOrg, fields } = resource;
  const required = fields.filter((it) => !it.isOptional);
  const refs = required.filter((it): it is Ref => "parent" in it);
  const typed = required.flatMap(({ type, name }) => {
    const value = { line: "First", text: "Some words", integer: "7", date: "2030-01-31" }[
      type as string
    ];
    return value ? `"${name.label}": "${value}"` : [];
  });
  const steps = lines(
    when(isOrg, `const { id: orgId } = await user.api.org.create.mutate({ name: "Acme" });`),
    each(refs, ({ parent }) => `await add${parent.one.pascal}(user.api${when(isOrg, ", orgId")});`),
    `await user.open(${isOrg ? `\`/orgs/\${orgId}/${many.kebab}\`` : `"/${many.kebab}"`});`,
    `await user.follow("New ${one.words}");`,
    each(
      required.filter((it) => it.type === "ref" || it.type === "choice"),
      ({ name }) => `await user.field("${name.label}").selectOption({ index: 1 });`,
    ),
    `await user.submit({ ${typed.join(", ")} }, "Save");`,
  );
  return `${importParents(refs)}
import { test } from "./fixtures.ts";

test("${many.words} can be added and removed", async ({ user }) => {
  ${steps}
  await user.checkPage();
  await user.page.getByRole("main").getByRole("listitem").getByRole("link").click();
  await user.unfold("Remove");
  await user.checkPage();
  await user.press("Remove this ${one.words}");
  await user.sees("No ${many.words} yet.");
});
`;
}

export function testFiles(resource: Resource): Files {
  const { kebab } = resource.many;
  return tidy({
    [`server/${kebab}/tests/sample.ts`]: sampleFile(resource),
    [`server/${kebab}/tests/access.ts`]: accessFile(resource),
    [`server/${kebab}/tests/scenarios.ts`]: scenariosFile(resource),
    [`server/${kebab}/tests/${kebab}.test.ts`]: unitFile(resource),
    [`e2e/${kebab}.spec.ts`]: browserFile(resource),
  });
}
