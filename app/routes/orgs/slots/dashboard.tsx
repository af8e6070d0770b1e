import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { Short } from "#app/components/short.tsx";
import { useAuth } from "#app/lib/auth.tsx";
import type { Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/orgs/en.ts";
import { firstOrgs, ORGS_SHOWN } from "../many-orgs.ts";
import { OrgList } from "../org-list.tsx";

function Organizations(): ReactNode {
  const { organizations } = useAuth();
  return (
    <Card
      title={m.organisations()}
      action={
        <ButtonLink to="/orgs/new" variant="secondary">
          <Plus />
          <Short full={m.createAnOrganisation()}>{m.create()}</Short>
        </ButtonLink>
      }
    >
      <OrgList organizations={firstOrgs(organizations)} empty={m.noOrganisationYet()} />
      <div className="flex flex-wrap gap-x-5 gap-y-2 text-sm">
        {organizations.length > ORGS_SHOWN && (
          <Link to="/orgs/switch" className="link">
            {m.showAll()}
          </Link>
        )}
        <Link to="/deleted-orgs" className="link">
          {m.deletedOrganisationsLink()}
        </Link>
      </div>
    </Card>
  );
}

export default (FEATURES.organizations && { order: 10, Component: Organizations }) satisfies Slot;
