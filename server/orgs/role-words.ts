// Explains each role from the permissions that it really has, so the app's own are explained too.
import { m, roleName } from "#messages/orgs/en.ts";
import { formatList } from "#messages/words.ts";
import { findMessage } from "../platform/i18n/language.ts";
import { can, permissionsOf, rankOf, rolesUpTo } from "./permissions.ts";
import { type Role, ROLES } from "./schema.ts";

/** The message `permission:<name>` if there is one. Otherwise "notes:write" reads "write notes". */
function describePermission(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z]/g, (it) => ` ${it.toLowerCase()}`).split(":");
  return findMessage(`permission:${name}`, {}) ?? words.toReversed().join(" ");
}

export function describeRole(role: Role): string {
  const below = ROLES.find(
    (it) => it !== role && rankOf(it) >= rankOf(role) && rolesUpTo(role).includes(it),
  );
  const more = permissionsOf(role)
    .filter((it) => !below || !can(below, it))
    .map(describePermission);
  const list = formatList(role === "OWNER" ? [m.mayChangeOwners(), ...more] : more);
  if (!below) return list ? m.roleMay({ list }) : m.roleMayNothing();
  const values = { role: roleName(below), list };
  return list ? m.roleMayAlso(values) : m.roleMaySame(values);
}
