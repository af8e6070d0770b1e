import { Check, ChevronsUpDown, Ellipsis, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Form as SearchForm, Link, useLocation } from "react-router";
import { Avatar } from "#app/components/avatar.tsx";
import { Form } from "#app/components/form.tsx";
import { MENU_ITEM, Menu } from "#app/components/menu.tsx";
import { useAuth } from "#app/lib/auth.tsx";
import type { Session } from "#app/lib/context.server.ts";
import { m } from "#messages/orgs/en.ts";
import { firstOrgs, ORGS_SHOWN, searchOrgs } from "./many-orgs.ts";
import { findOrgAt } from "./org-path.ts";

interface Choice {
  id: string;
  name: string;
  picture: ReactNode;
}

function toChoice({ id, name, avatarUrl }: Session["organizations"][number]): Choice {
  return { id, name, picture: <Avatar name={name} url={avatarUrl} size="small" isSquare /> };
}

/** With JavaScript the list narrows as the user types. Without it, the search opens a page. */
function Choices({ personal, currentId }: { personal: Choice; currentId: string }): ReactNode {
  const { organizations } = useAuth();
  const [query, setQuery] = useState("");
  const found = searchOrgs(organizations, query);
  const choices = [...(query ? [] : [personal]), ...firstOrgs(found).map(toChoice)];
  return (
    <>
      {organizations.length > ORGS_SHOWN && (
        <SearchForm action="/orgs/switch" className="mb-1.5">
          <input
            type="search"
            name="q"
            aria-label={m.findOrganisation()}
            placeholder={m.findOrganisation()}
            onChange={(event) => setQuery(event.target.value)}
            className="control"
          />
        </SearchForm>
      )}
      <Form action="/orgs/switch" className="flex flex-col">
        {choices.map(({ id, name, picture }) => (
          <button
            key={id}
            name="orgId"
            value={id}
            className={MENU_ITEM}
            aria-current={id === currentId}
          >
            {picture}
            <span className="grow truncate">{name}</span>
            {id === currentId && <Check className="text-accent-text" />}
          </button>
        ))}
      </Form>
      {choices.length === 0 && (
        <p className="px-2.5 py-2 text-muted">{m.noOrganisationMatches()}</p>
      )}
      {found.length > ORGS_SHOWN && (
        <Link to={`/orgs/switch?${new URLSearchParams({ q: query })}`} className={MENU_ITEM}>
          <Ellipsis className="mx-1 text-muted" />
          {m.showAll()}
        </Link>
      )}
    </>
  );
}

export function OrgSwitcher(): ReactNode {
  const { organizations, user } = useAuth();
  const personal = {
    id: "",
    name: m.personal(),
    picture: <Avatar name={user.name ?? user.email} url={user.avatarUrl} size="small" />,
  };
  // A link can lead to any of them, and the header must name the one that the page acts on.
  const shown =
    findOrgAt(organizations, useLocation().pathname) ?? organizations.find((org) => org.isCurrent);
  const current = shown ? toChoice(shown) : personal;
  const button = (
    <>
      {current.picture}
      <span className="sr-only">{m.switcherLabel()} </span>
      <span className="max-w-36 truncate">{current.name}</span>
      <ChevronsUpDown className="text-muted" />
    </>
  );
  return (
    <Menu button={button}>
      <Choices personal={personal} currentId={current.id} />
      <hr className="my-1.5" />
      <Link to="/orgs/new" className={MENU_ITEM}>
        <Plus className="mx-1 text-muted" />
        {m.newOrganisationLink()}
      </Link>
    </Menu>
  );
}
