import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { Form, Submit } from "#app/components/form.tsx";
import { Short } from "#app/components/short.tsx";
import type { FormValues } from "#app/lib/form-failure.ts";
import { m } from "#messages/orgs/en.ts";
import { roleName } from "./role-name.ts";

interface Props {
  hidden: FormValues;
  /** Whose role it is. */
  name: string;
  roles: string[];
  /** It is sent as `from`, so that the action can tell a choice from a stale page. */
  stored: string;
  /** The label of the choice of no role, if there is one. */
  none?: string;
}

/** The role of one row in a list. */
export function RoleForm({ hidden, name, roles, stored, none }: Props): ReactNode {
  return (
    <Form hidden={{ ...hidden, from: stored }} className="flex gap-2">
      <select
        // With these two, a choice that was never saved does not outlast another row's save, or a reload.
        key={`${useLocation().key} ${stored}`}
        autoComplete="off"
        name="role"
        aria-label={m.roleOf({ name })}
        // A role that has left the config counts as the lowest.
        defaultValue={roles.includes(stored) ? stored : none ? "" : "VIEWER"}
        className="control min-h-9! w-auto! text-sm"
      >
        {none && <option value="">{none}</option>}
        {roles.map((it) => (
          <option key={it} value={it}>
            {roleName(it)}
          </option>
        ))}
      </select>
      <Submit variant="secondary">
        <Short full={m.saveRoleOf({ name })}>{m.save()}</Short>
      </Submit>
    </Form>
  );
}
