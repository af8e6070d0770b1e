// The templates for server/<resource>/.
import type { Ref, Resource } from "../resource.ts";
import type { Files } from "../write.ts";
import { each, lines, tidy, when } from "./code.ts";
import { column, schema } from "./field-code.ts";

const parentsOf = (refs: Ref[]) => [
  ...new Map(refs.map((it) => [it.parent.table, it.parent])).values(),
];

const importParents = (refs: Ref[]) =>
  each(parentsOf(refs), (it) => `import { ${it.table} } from "../${it.many.kebab}/schema.ts";`);

function schemaFile({ many, table, isOrg, owner, fields, refs }: Resource): string {
  const indexed = fields.filter((it) => it.isUnique || it.type === "ref");
  const ownerColumns = isOrg
    ? `orgId: orgIdColumn(),\ncreatedBy: authorIdColumn("created_by"),`
    : "userId: userIdColumn(),";
  const indexes = lines(
    `uniqueIndex("${many.snake}_by_id").on(table.${owner}, table.id),`,
    `index("${many.snake}_by_created_at").on(table.${owner}, table.createdAt, table.id),`,
    when(isOrg, `index("${many.snake}_by_created_by").on(table.createdBy),`),
    each(
      indexed,
      ({ key, isUnique }) =>
        `${isUnique ? "uniqueIndex" : "index"}("${many.snake}_by_${key.snake}").on(table.${owner}, table.${key.camel}),`,
    ),
    when(refs[0], "// With the owner in the key, a row cannot refer to another owner's."),
    each(
      refs,
      ({ key, parent }) =>
        `foreignKey({ columns: [table.${owner}, table.${key.camel}], foreignColumns: [${parent.table}.${owner}, ${parent.table}.id] }),`,
    ),
  );
  return `
import { foreignKey, index, integer, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import { authorIdColumn, userIdColumn } from "../auth/schema.ts";
${importParents(refs)}
import { orgIdColumn } from "../orgs/schema.ts";
import { timestamp } from "../platform/db.ts";

export const ${table} = sqliteTable("${many.snake}", {
  id: text("id").primaryKey(),
  ${ownerColumns}
  ${each(fields, (it) => `${it.key.camel}: ${column(it)},`)}
  createdAt: timestamp("created_at").notNull(),
}, (table) => [${indexes}]);
`;
}

function requireParents({ refs }: Resource): string {
  const check = ({ key, name, parent }: Ref) => `if (input.${key.camel})
    change.require(exists(db.select().from(${parent.table}).where(eq(${parent.table}.id, input.${key.camel}))),
      () => fieldError("NOT_FOUND", "NOT_FOUND", "${key.camel}", "That ${name.words} does not exist."));`;
  return `
function requireParents(change: Change, db: Database, input: Omit<z.output<typeof changes>, "id">): Change {
  ${each(refs, check)}
  return change;
}
`;
}

function optionsProcedure({ refs }: Resource, read: string): string {
  const select = ({ many, table, shownBy }: Ref["parent"]) =>
    `${many.camel}: await ctx.db.select({ id: ${table}.id, label: ${table}.${shownBy} }).from(${table}).orderBy(sql\`\${${table}.${shownBy}} collate nocase\`),`;
  return `
  /** What the form offers for each reference. */
  options: ${read}.query(async ({ ctx }) => ({
    ${each(parentsOf(refs), select)}
  })),
`;
}

function routerFile(resource: Resource): string {
  const { many, one, table, isOrg, owner, fields, refs } = resource;
  const [read, write] = isOrg ? ["reader", "writer"] : ["protectedProcedure", "protectedProcedure"];
  const change = `${isOrg ? "changeByMember" : "changeBy"}(ctx.container, ctx)`;
  const checkedChange = refs[0] ? `requireParents(${change}, ctx.db, input)` : change;
  const newRow = isOrg
    ? `const created = { createdAt: ctx.container.now(), createdBy: ctx.userId };
      const row = { ...input, ...created, id: randomToken(16) };`
    : "const row = { ...input, id: randomToken(16), createdAt: ctx.container.now() };";
  const texts = fields.filter((it) => it.type === "line" || it.type === "text");
  const searched = (texts[0] ? texts : fields).map((it) => `${table}.${it.key.camel}`);
  return `
import { and, eq, exists, sql } from "drizzle-orm";
import { z } from "zod";
import { changeBy } from "../auth/actor.ts";
import { idField, lineField, textField } from "../auth/fields.ts";
import { protectedProcedure } from "../auth/guards.ts";
${importParents(refs)}
import { changeByMember, orgProcedure } from "../orgs/guards.ts";
import type { Change } from "../platform/change.ts";
import { randomToken } from "../platform/crypto.ts";
import type { Database } from "../platform/db.ts";
import { fieldError, rejectIfInUse, requireRow } from "../platform/errors.ts";
import { newestFirst, pageInput } from "../platform/paging.ts";
import { Quotas } from "../platform/quota.ts";
import { containsText } from "../platform/search.ts";
import { router } from "../platform/trpc.ts";
import { ${table} } from "./schema.ts";

const QUOTA = { max: 1000, of: "${many.words}" };
${when(isOrg, `const reader = orgProcedure("${many.camel}:read");\nconst writer = orgProcedure("${many.camel}:write");\n`)}const listing = pageInput.extend({ search: lineField("A search", 200).nullish() })${when(!isOrg, ".prefault({})")};
const byId = z.object({ id: idField });
const fields = z.object({
  ${each(fields, (it) => `${it.key.camel}: ${schema(it, table)},`)}
});
const changes = fields.partial().extend(byId.shape);
const hasId = (id: string) => eq(${table}.id, id);
${when(refs[0], requireParents(resource))}
// ctx.db sees only the ${isOrg ? "organisation" : "user"}'s rows, so another's id finds none.
export const ${many.camel}Router = router({
  list: ${read}.input(listing).query(async ({ ctx, input }) => {
      const page = newestFirst(${table}, input);
      const isMatch = containsText([${searched.join(", ")}], input.search);
      const rows = ctx.db.select().from(${table}).where(and(page.where, isMatch));
      return page.toPage(await rows.orderBy(page.orderBy).limit(page.limit));
    }),

  get: ${read}.input(byId).query(async ({ ctx, input }) => {
    return requireRow(await ctx.db.select().from(${table}).where(hasId(input.id)), "${one.words}");
  }),
${when(refs[0], optionsProcedure(resource, read))}
  create: ${write}.input(fields).mutation(async ({ ctx, input }) => {
    const change = ${checkedChange};
    ctx.container.get(Quotas).requireRoom(change, QUOTA, ${table}, eq(${table}.${owner}, ctx.${owner}));
    ${newRow}
    const rows = change.read(ctx.db.insert(${table}).values(row).returning());
    await change.commit();
    return requireRow(rows(), "${one.words}");
  }),

  update: ${write}.input(changes).mutation(async ({ ctx, input }) => {
    const change = ${checkedChange};
    const rows = change.read(ctx.db.update(${table}).set(input).where(hasId(input.id)).returning());
    await change.commit();
    return requireRow(rows(), "${one.words}");
  }),

  remove: ${write}.input(byId).mutation(async ({ ctx, input }) => {
    const change = ${change};
    const rows = change.read(ctx.db.delete(${table}).where(hasId(input.id)).returning());
    await change.commit().catch(rejectIfInUse);
    return requireRow(rows(), "${one.words}");
  }),
});
`;
}

function featureFile({ many, table }: Resource): string {
  return `
import { exportRows } from "../auth/user-data.ts";
import { defineFeature } from "../platform/extensions.ts";
import { ${many.camel}Router } from "./router.ts";
import { ${table} } from "./schema.ts";

export const ${many.camel}Feature = defineFeature({
  routers: { ${many.camel}: ${many.camel}Router },
  extensions: [exportRows(${table})],
});
`;
}

export function serverFiles(resource: Resource): Files {
  const folder = `server/${resource.many.kebab}`;
  return tidy({
    [`${folder}/schema.ts`]: schemaFile(resource),
    [`${folder}/router.ts`]: routerFile(resource),
    [`${folder}/feature.ts`]: featureFile(resource),
  });
}
