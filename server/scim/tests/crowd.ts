import { env } from "cloudflare:workers";
import { expect } from "vitest";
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

/** The rows that each everyday act reads, when all members are listed, in one mapped group, and linked. */
export async function measureEverydayWork(size) {
  await clearStorage();
  const { app, acme, owner, orgId, vendor } = await startCrowd(size);
  const groupId = await vendor.addGroup("All");
  await fill("scim_group_members", `'${groupId}', 'p' || n`, size);
  await query("update scim_groups set role = 'MEMBER'");
  await query(
    `insert into sso_links (id, connection_id, subject, user_id, org_id, security_stamp, valid_until, created_at)
      select 'l' || user_id, (select id from sso_connections), user_id, user_id, org_id, 's', 0, 0
      from memberships where role = 'MEMBER'`,
  );
  const { api } = owner;
  const member = { op: "add", path: "members", value: [{ value: "p2" }] };
  const acts = {
    "open the organisation": () => api.org.get.query({ orgId }),
    "list members": () => api.member.list.query({ orgId }),
    "preview a removal": () => api.member.previewChange.query({ orgId, userIds: ["1"] }),
    "preview leaving": () => api.member.previewLeaving.query({ orgId }),
    "remove a member": () => api.member.remove.mutate({ orgId, userId: "1" }),
    "invite and accept": () => acme.invite("guest@example.com"),
    "export an owner's data": () => api.account.export.query(),
    "open the SSO settings": () => acme.set("get"),
    "open the directory": () =>
      Promise.all([api.scim.get.query({ orgId }), api.scim.listUsers.query({ orgId })]),
    "add a user": () => vendor.add(acme.at("ann")),
    "log in": () => acme.logIn(acme.at("ann")),
    "find a user": () => vendor.find('userName eq "2"'),
    "get a late page": () => vendor.get("/Users", { startIndex: size - 100, count: 100 }),
    "leave a group": () => vendor.patch(`/Groups/${groupId}`, { ...member, op: "remove" }),
    "join a group": () => vendor.patch(`/Groups/${groupId}`, member),
    "delete a user": () => vendor.send("DELETE", "/Users/p3"),
    "remove the provider": () => acme.set("removeConnection"),
  };
  const rows = {};
  for (const [name, act] of Object.entries(acts))
    rows[name] = await countAllRowsRead(app, async () =>
      expect((await act())?.code ?? 200).toBeLessThan(300),
    );
  return rows;
}
