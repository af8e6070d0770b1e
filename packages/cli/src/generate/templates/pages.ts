// The templates for app/routes/<resource>/.
import type { Field } from "../fields.ts";
import { capitalize } from "../names.ts";
import type { Resource } from "../resource.ts";
import type { Files } from "../write.ts";
import { each, lines, tidy, when } from "./code.ts";
import { control, formValue, labelsOf } from "./field-code.ts";

const choicesOf = ({ fields }: Resource) => fields.filter((it) => it.type === "choice");

/** Both pages start with these. */
const imports = (resource: Resource, page: string) => `
import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { EditedRow, onlyChanged } from "#app/components/edited-row.tsx";
import { Checkbox, Field, Select, TextArea } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { List, Row } from "#app/components/list.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Page } from "#app/components/page.tsx";
import { Search } from "#app/components/search.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { requireOrg } from "#app/routes/orgs/current-org.server.ts";
import { can } from "#server/orgs/permissions.ts";
import type { Route } from "./+types/${page}.ts";
${when(choicesOf(resource)[0], `import { ${choicesOf(resource).map(labelsOf).toSorted().join(", ")} } from "./labels.ts";`)}
`;

/** A field as text, or null where an optional one is empty. */
function asText(field: Field, row: string): string {
  const value = `${row}.${field.key.camel}`;
  if (field.type === "integer") return `${value}${when(field.isOptional, "?")}.toString()`;
  if (field.type !== "choice") return value;
  return `${when(field.isOptional, `${value} && `)}${labelsOf(field)}[${value}]`;
}

function titleOf({ title, one, row }: Resource): string {
  if (!title) return `"${one.label}"`;
  return title.isOptional ? `(${asText(title, row)}) ?? "${one.label}"` : asText(title, row);
}

/** After its title, a row shows a badge, a text and a date, where it has them. */
function restOfRow({ fields, title, row }: Resource): string {
  const find = (...types: Field["type"][]) =>
    fields.find((it) => it !== title && types.includes(it.type));
  const [choice, flag, text, date] = [
    find("choice"),
    find("boolean"),
    find("line", "text"),
    find("date"),
  ];
  const badge = choice
    ? asText(choice, row)
    : flag && `${row}.${flag.key.camel} && "${flag.name.label}"`;
  const day = date && `${row}.${date.key.camel}`;
  const time = date && `${when(date.isOptional, `${day} && `)}<Time iso={${day}} isDay />`;
  const details = text ? asText(text, row) : time;
  const props = when(badge, ` badge={${badge}}`) + when(details, ` details={${details}}`);
  if (!text || !date) return `${props} />`;
  return `${props}>${date.isOptional ? `{${time}}` : time}</Row>`;
}

function listFile(resource: Resource): string {
  const { many, one, row, isOrg } = resource;
  const newButton = `<ButtonLink to="new">New ${one.words}</ButtonLink>`;
  return `${imports(resource, "list")}

export async function loader(args: Route.LoaderArgs) {${when(isOrg, "\nconst { id: orgId, role } = requireOrg(args);")}
  const { q = "", cursor } = Object.fromEntries(args.url.searchParams);
  const search = q.slice(0, 200);
  const page = await load(args, (api) => api.${many.camel}.list({ ${when(isOrg, "orgId, ")}search, cursor }));
  return { ...page, search${when(isOrg, `, mayWrite: can(role, "${many.camel}:write")`)} };
}

export default function ${many.pascal}List({ loaderData }: Route.ComponentProps): ReactNode {
  const { items, nextCursor, search${when(isOrg, ", mayWrite")} } = loaderData;
  return (
    <Page title="${many.label}">
      <Card>
        <div className="flex flex-wrap justify-between gap-3">
          <Search label="Search ${many.words}" value={search} />
          ${isOrg ? `{mayWrite && ${newButton}}` : newButton}
        </div>
        <List empty={search ? "No ${many.words} match your search." : "No ${many.words} yet."}>
          {items.map((${row}) => (
            <Row key={${row}.id} to={${row}.id} title={${titleOf(resource)}}${restOfRow(resource)}
          ))}
        </List>
        <NextPage cursor={nextCursor} />
      </Card>
    </Page>
  );
}
`;
}

function editFile(resource: Resource): string {
  const { many, one, row, isOrg, fields, refs } = resource;
  const [api, org] = [`api.${many.camel}`, when(isOrg, "orgId, ")];
  const list = isOrg ? "list" : `"/${many.kebab}"`;
  const loaded = [row, when(refs[0], "options"), when(isOrg, "mayWrite")]
    .filter(Boolean)
    .join(", ");
  const controls = lines(
    `<EditedRow row={${row}} />`,
    each(fields, (it) => control(it, row)),
  );
  const form = isOrg
    ? `<Form>
        <fieldset disabled={!mayWrite} className="grid max-w-xl gap-4">
          ${controls}
          {mayWrite && <Submit>Save</Submit>}
        </fieldset>
      </Form>`
    : `<Form className="grid max-w-xl gap-4">
        ${controls}
        <Submit>Save</Submit>
      </Form>`;
  const loader = lines(
    "const { id } = args.params;",
    when(
      isOrg,
      `const { id: orgId, role } = requireOrg(args, id === "new" ? "${many.camel}:write" : "${many.camel}:read");`,
    ),
    `const ${row} = id === "new" ? null : await load(args, (api) => ${api}.get({ ${org}id }));`,
    when(
      refs[0],
      `const options = await load(args, (api) => ${api}.options(${when(isOrg, "{ orgId }")}));`,
    ),
    `return { ${loaded.replace(/mayWrite$/, `mayWrite: can(role, "${many.camel}:write")`)} };`,
  );
  const inOrg = `
  const { id: orgId, slug } = requireOrg(args);
  const list = \`/orgs/\${encodeURIComponent(slug)}/${many.kebab}\`;`;
  return `${imports(resource, "edit")}

export async function loader(args: Route.LoaderArgs) {
  ${loader}
}

export function action(args: Route.ActionArgs) {
  const { id } = args.params;${when(isOrg, inOrg)}
  return submit(args, async (api, field) => {
    if (field("intent") === "remove") {
      await ${api}.remove({ ${org}id });
      return redirectWithFlash(args, "The ${one.words} is removed.", ${list});
    }
    const values = { ${fields.map((it) => `${it.key.camel}: ${formValue(it)}`).join(", ")} };
    const changes = onlyChanged(values, field);
    if (id === "new") await field.once(() => ${api}.create(${isOrg ? "{ ...values, orgId }" : "values"}));
    else if (Object.keys(changes).length > 0) await ${api}.update({ ...changes, ${org}id });
    else return redirectWithFlash(args, "Nothing was changed.", ${list});
    return redirectWithFlash(args, "The ${one.words} is saved.", ${list});
  });
}

export default function Edit${one.pascal}({ loaderData }: Route.ComponentProps): ReactNode {
  const { ${loaded} } = loaderData;
  return (
    <Page title={${row} ? ${titleOf(resource)} : "New ${one.words}"}>
      <Card>
        ${form}
      </Card>
      {${row} && ${when(isOrg, "mayWrite && ")}<AreYouSure label="Remove" intent="remove" warning={\`Remove ${resource.title ? `“\${${titleOf(resource)}}”` : `this ${one.words}`} for good?\`}>Remove this ${one.words}</AreYouSure>}
    </Page>
  );
}
`;
}

function labelsFile(resource: Resource): string {
  return each(choicesOf(resource), (field) => {
    const labels = field.choices.map(
      (it) => `"${it}": "${capitalize(it.replace(/_|(?<!\d)-/g, " "))}"`,
    );
    return `export const ${labelsOf(field)} = { ${labels.join(", ")} };`;
  });
}

function routesFile({ many: { kebab }, isOrg }: Resource): string {
  return `
import { route } from "@react-router/dev/routes";
import type { FeatureRoutes } from "#app/lib/feature-routes.ts";

export default {
  ${isOrg ? "organization" : "private"}: [route("${kebab}", "routes/${kebab}/list.tsx"), route("${kebab}/:id", "routes/${kebab}/edit.tsx")],
} satisfies FeatureRoutes;
`;
}

function navFile({ many }: Resource): string {
  return `
import { Tab } from "#app/components/tabs.tsx";
import type { Slot } from "#app/lib/slots.tsx";

export default { order: 5, Component: () => <Tab to="/${many.kebab}">${many.label}</Tab> } satisfies Slot;
`;
}

function orgNavFile({ many }: Resource): string {
  return `
import { List } from "lucide-react";
import { Tab } from "#app/components/tabs.tsx";
import type { OrgNavSlotProps, Slot } from "#app/lib/slots.tsx";

export default {
  order: 5,
  Component: ({ permissions }) => permissions.includes("${many.camel}:read") && <Tab to="${many.kebab}" icon={List}>${many.label}</Tab>,
} satisfies Slot<OrgNavSlotProps>;
`;
}

export function pageFiles(resource: Resource): Files {
  const folder = `app/routes/${resource.many.kebab}`;
  return tidy({
    [`${folder}/routes.ts`]: routesFile(resource),
    [`${folder}/list.tsx`]: listFile(resource),
    [`${folder}/edit.tsx`]: editFile(resource),
    ...(choicesOf(resource)[0] && { [`${folder}/labels.ts`]: labelsFile(resource) }),
    ...(resource.isOrg
      ? { [`${folder}/slots/org-nav.tsx`]: orgNavFile(resource) }
      : { [`${folder}/slots/nav.tsx`]: navFile(resource) }),
  });
}
