// Lets an edit form send only what its user changed, so that it keeps what a colleague saved meanwhile.
import { type ReactNode, useState } from "react";
import { useFormFailure } from "#app/lib/form-failure.ts";

/** Put it in the form. It remembers the row as the form first showed it. */
export function EditedRow({ row }: { row: object | null }): ReactNode {
  const failure = useFormFailure();
  const latest = JSON.stringify(row ?? {});
  const [shown, setShown] = useState(latest);
  // A rejected form brings fresh data, but the fields keep their text.
  if (!failure && shown !== latest) setShown(latest);
  return <input type="hidden" name="editedRow" value={failure?.values?.editedRow ?? shown} />;
}

/** For the action: the entries of `values` that differ from that row. */
export function onlyChanged<Values extends object>(
  values: Values,
  field: (name: string) => string,
): Partial<Values> {
  const row = readRow(field("editedRow"));
  const isChanged = ([key, value]: [string, unknown]) =>
    value !== undefined &&
    (typeof value === "string" ? value.replaceAll("\r\n", "\n") : value) !== row[key];
  return Object.fromEntries(Object.entries(values).filter(isChanged)) as Partial<Values>;
}

/** With no row to compare, every value counts as changed. */
function readRow(json: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(json)) as Record<string, unknown>;
  } catch {
    return {};
  }
}
