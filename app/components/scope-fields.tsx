import type { ReactNode } from "react";
import { CheckboxGroup } from "./checkbox-group.tsx";
import { Select } from "./field.tsx";

interface ScopeFieldsProps {
  scopes: { value: string; label: string; worksInOrg: boolean }[];
  /** Each is a value and a name. */
  organizations: string[][];
  words: Record<"scopes" | "limit" | "hint" | "noLimit", string>;
  defaultValue?: string[];
}

/** `orgId` and `scopes` for a new key. Choosing an organisation hides the scopes that do nothing in one, by CSS alone. */
export function ScopeFields({
  scopes,
  organizations,
  words,
  defaultValue,
}: ScopeFieldsProps): ReactNode {
  return (
    <div className="group/scopes grid gap-4">
      {organizations.length > 0 && scopes.some((it) => it.worksInOrg) && (
        <Select name="orgId" label={words.limit} hint={words.hint}>
          <option value="">{words.noLimit}</option>
          {organizations.map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
        </Select>
      )}
      <CheckboxGroup
        name="scopes"
        label={words.scopes}
        defaultValue={defaultValue}
        options={scopes.map(({ worksInOrg, ...it }) => ({
          ...it,
          className: worksInOrg ? "" : "group-has-[option+option:checked]/scopes:hidden",
        }))}
      />
    </div>
  );
}
