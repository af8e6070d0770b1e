import type { ReactNode } from "react";
import { Checkbox } from "#app/components/field.tsx";
import { Time } from "#app/components/time.tsx";
import { rich } from "#app/lib/language.ts";
import { m } from "#messages/sign-in/en.ts";
import type { Keepable } from "#server/auth/recovery/what-stays.ts";

/** Says that the form had this list. */
const MARK = "hasKeepList";

/** The ids that a form with a `KeepList` said to keep. Undefined for one without, which gets the defaults. */
export function readKeepList(
  things: Keepable[],
  field: (name: string) => string,
): string[] | undefined {
  return field(MARK) ? things.map((it) => it.id).filter((id) => field(id)) : undefined;
}

/** It asks what to keep, not what to end, so whatever an intruder adds while the page is open ends too. */
export function KeepList({ things }: { things: Keepable[] }): ReactNode {
  return (
    <>
      <input type="hidden" name={MARK} value="true" />
      {things.length > 0 && (
        <fieldset className="grid gap-3">
          <legend className="text-sm font-medium">{m.whatToKeep()}</legend>
          <p className="mt-1 text-sm text-muted">{m.keepExplained()}</p>
          {things.map(({ id, label, createdAt, isKeptByDefault }) => (
            <Checkbox
              key={id}
              name={id}
              label={label}
              hint={rich(m.addedOn, { time: <Time iso={createdAt} /> })}
              defaultChecked={isKeptByDefault}
            />
          ))}
        </fieldset>
      )}
    </>
  );
}
