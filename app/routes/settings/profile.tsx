import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { EditedRow, onlyChanged } from "#app/components/edited-row.tsx";
import { Field } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { PictureUrlField } from "#app/components/picture-url-field.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m as forms } from "#messages/forms/en.ts";
import { m } from "#messages/settings/en.ts";
import { PICTURES_PATH } from "#server/profile/pictures.ts";
import type { Route } from "./+types/profile.ts";
import { PictureCard } from "./picture-card.tsx";

// Room for the largest picture and its form, so that a larger one is told the same limit.
export const handle = { maxBodyBytes: 256 * 1024 };

export async function loader(args: Route.LoaderArgs) {
  const profile = await load(args, (api) => api.profile.get());
  return { ...profile, hasUpload: !!profile.avatarUrl?.startsWith(PICTURES_PATH) };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field, file) => {
    switch (field("intent")) {
      case "": {
        // A form that was opened before an upload, or before another tab saved, must not undo that.
        const values = {
          name: field.optional("name"),
          avatarUrl: field.optional("avatarUrl"),
        };
        const changes = onlyChanged(values, field);
        if (Object.keys(changes).length === 0)
          return redirectWithFlash(args, forms.nothingChanged());
        await api.profile.update(changes);
        return redirectWithFlash(args, m.profileSaved());
      }
      case "setPicture": {
        const bytes = (await file("picture")?.bytes()) ?? [];
        await api.profile.setPicture({ picture: Buffer.from(bytes).toString("base64") });
        return redirectWithFlash(args, m.pictureSaved());
      }
      case "removePicture":
        await api.profile.update({ avatarUrl: null });
        return redirectWithFlash(args, m.pictureRemoved());
      default:
        throw unknownIntent();
    }
  });
}

export default function Profile({ loaderData: profile }: Route.ComponentProps): ReactNode {
  const { email } = useAuth().user;
  return (
    <Page title={m.profile()} description={m.profileExplained()}>
      <Card>
        <Form className="grid max-w-md gap-4">
          <Field
            key={`name ${profile.name}`}
            name="name"
            label={m.name()}
            autoComplete="name"
            defaultValue={profile.name ?? ""}
          />
          <EditedRow row={{ name: profile.name ?? "", avatarUrl: profile.avatarUrl ?? "" }} />
          {!profile.hasUpload && (
            <PictureUrlField
              key={profile.avatarUrl}
              label={m.avatarUrl()}
              url={profile.avatarUrl}
            />
          )}
          <div>
            <Submit>{m.saveProfile()}</Submit>
          </div>
        </Form>
      </Card>
      <PictureCard name={profile.name ?? email} url={profile.avatarUrl} />
    </Page>
  );
}
