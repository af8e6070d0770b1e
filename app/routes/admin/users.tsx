import { SearchX } from "lucide-react";
import type { ReactNode } from "react";
import { Form, Link } from "react-router";
import { Avatar } from "#app/components/avatar.tsx";
import { Button } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { Field } from "#app/components/field.tsx";
import { ActionButton } from "#app/components/form.tsx";
import { Empty } from "#app/components/list.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Page } from "#app/components/page.tsx";
import { Table } from "#app/components/table.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/admin/en.ts";
import type { Route } from "./+types/users.ts";
import { SignUpChart } from "./sign-up-chart.tsx";
import { UserStatus } from "./user-status.tsx";

const STATUSES = ["active", "unverified", "banned", "deleting"] as const;

export async function loader(args: Route.LoaderArgs) {
  const params = args.url.searchParams;
  const query = params.get("query") ?? "";
  const status = STATUSES.find((it) => it === params.get("status"));
  const [users, days] = await load(args, ({ admin }) =>
    Promise.all([
      admin.searchUsers({ query, status, cursor: params.get("cursor") }),
      admin.countSignUps(),
    ]),
  );
  return { query, status, users, days };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.admin.unbarAddress({ email: field("email") });
    return redirectWithFlash(args, m.barLifted());
  });
}

export default function Users({ loaderData }: Route.ComponentProps): ReactNode {
  const { query, status, users, days } = loaderData;
  return (
    <Page title={m.users()}>
      <SignUpChart days={days} />
      <Card>
        <Form key={`${status} ${query}`} className="flex flex-wrap items-end gap-2">
          <div className="grow basis-48">
            <Field
              name="query"
              label={m.emailStartsWith()}
              placeholder={m.orDomainOrId()}
              type="search"
              defaultValue={query}
            />
          </div>
          <select
            name="status"
            aria-label={m.filterLabel()}
            defaultValue={status}
            className="control w-auto! max-w-full"
          >
            <option value="">{m.anyStatus()}</option>
            <option value="active">{m.filterActive()}</option>
            <option value="unverified">{m.filterUnverified()}</option>
            <option value="banned">{m.filterBanned()}</option>
            <option value="deleting">{m.filterBeingDeleted()}</option>
          </select>
          <div className="flex h-10">
            <Button variant="secondary">{m.search()}</Button>
          </div>
        </Form>
        {users.items.length === 0 ? (
          <Empty icon={SearchX}>
            {users.nextCursor ? m.nobodyMatchesYet() : m.nobodyMatches()}
          </Empty>
        ) : (
          <Table
            columns={[
              { title: m.user() },
              { title: m.statusColumn() },
              { title: m.registeredColumn() },
            ]}
          >
            {users.items.map((user) => (
              <tr key={user.id}>
                <td>
                  <div className="flex items-center gap-3">
                    <Avatar name={user.name ?? user.email} />
                    <div>
                      <Link to={`users/${user.id}`} className="font-medium hover:underline">
                        {user.email}
                      </Link>
                      <p className="text-muted">{user.name}</p>
                    </div>
                  </div>
                </td>
                <td className="whitespace-nowrap">
                  <UserStatus user={user} />
                </td>
                <td className="whitespace-nowrap text-muted">
                  <Time iso={user.createdAt} isDay />
                </td>
              </tr>
            ))}
          </Table>
        )}
        <NextPage cursor={users.nextCursor} />
      </Card>
      {users.items.length === 0 && !status && query.includes("@") && (
        <Card title={m.wasItBanned()} description={m.barExplained()}>
          <ActionButton hidden={{ email: query }}>{m.liftTheBar()}</ActionButton>
        </Card>
      )}
    </Page>
  );
}
