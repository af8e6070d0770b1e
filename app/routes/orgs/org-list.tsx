import { Building2 } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { Avatar } from "#app/components/avatar.tsx";
import { List, Row } from "#app/components/list.tsx";
import { m } from "#messages/orgs/en.ts";
import type { SessionOrganization } from "#server/orgs/session-data.ts";
import { orgPath } from "./org-path.ts";
import { roleName } from "./role-name.ts";

interface Props {
  organizations: SessionOrganization[];
  empty: string;
  /** The buttons of a row. */
  actions?: (org: SessionOrganization) => ReactNode;
}

export function OrgList({ organizations, empty, actions }: Props): ReactNode {
  return (
    <List empty={empty} emptyIcon={Building2}>
      {organizations.map((org) => (
        <Row
          key={org.id}
          icon={<Avatar name={org.name} url={org.avatarUrl} isSquare />}
          title={
            <Link to={orgPath(org)} className="hover:underline">
              {org.name}
            </Link>
          }
          badge={org.isCurrent && m.current()}
          details={roleName(org.role)}
        >
          {actions?.(org)}
        </Row>
      ))}
    </List>
  );
}
