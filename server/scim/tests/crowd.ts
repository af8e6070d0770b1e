import { env } from "cloudflare:workers";
import { DAY } from "#test/app.ts";
import { clearStorage, count, query } from "#test/storage.ts";
import { startDirectory } from "./vendor.ts";

const fill = (table, values, rows) =>
  query(`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${rows})
    insert into ${table} select ${values} from numbers`);

/** A directory of `size` people, "p1" and so on. The first `members` of them have logged in. */
export async function startCrowd(size, members = size) {
  const directory = await startDirectory();
  const { orgId } = directory;
  await fill("identities (id, email, security_stamp, created_at)", "n, n, 's', 0", members);
  await fill(
    "memberships (org_id, user_id, role, created_at)",
    `'${orgId}', n, 'MEMBER', 0`,
    members,
  );
  await fill(
    "scim_users (id, org_id, position, name_key, created_at, updated_at, attributes, is_active, user_id, version)",
    `'p' || n, '${orgId}', n, n, 0, 0, '{}', 1, iif(n <= ${members}, n, null), 1`,
    size,
  );
  return directory;
}

/** D1's own count of the rows that `act` and its jobs read. */
async function countAllRowsRead(app, act) {
  let total = 0;
  await app.settle();
  app.intercept = async (call) => {
    if (call.binding !== "d1") return call.run();
    // `raw` gives no counts, so the statement goes as a batch of one.
    const results = await env.DB.batch(call.statements);
    for (const { meta } of results) total += meta.rows_read;
    if (call.method !== "raw") return call.method ? results[0] : results;
    return call.text.startsWith("select") ? call.run() : results[0].results.map(Object.values);
  };
  await act();
  await app.settle();
  app.takeDown();
  return total;
}

/** The rows read in erasing an organisation whose members are all in its directory, and in one group. */
export async function measureErasure(size) {
  await clearStorage();
  const { app, owner, orgId, vendor } = await startCrowd(size);
  await fill("scim_group_members", `'${await vendor.addGroup("All")}', 'p' || n`, size);
  await owner.api.org.delete.mutate({ orgId });
  await app.settle();
  app.advance(7 * DAY);
  const rowsRead = await countAllRowsRead(app, () => app.sweep());
  return { rowsRead, left: (await count("organizations")) + (await count("scim_users")) };
}
