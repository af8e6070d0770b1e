import type { ReactNode } from "react";
import { m } from "#messages/settings/en.ts";
import { useIsShown } from "./avatar.tsx";
import { Field } from "./field.tsx";

/** The `avatarUrl` of a user or an organisation. It says so if pages will not show the stored one. */
export function PictureUrlField({ label, url }: { label: string; url: string | null }): ReactNode {
  const isShown = useIsShown(url);
  return (
    <Field
      name="avatarUrl"
      label={label}
      inputMode="url"
      hint={url && !isShown ? m.avatarNotShown() : m.avatarHint()}
      defaultValue={url ?? ""}
    />
  );
}
