import type { ReactNode, SubmitEvent } from "react";
import { useSubmit } from "react-router";
import { Avatar } from "#app/components/avatar.tsx";
import { Card } from "#app/components/card.tsx";
import { Field } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { useHydrated } from "#app/lib/render/use-hydrated.ts";
import { shrinkPicture } from "#app/routes/settings/shrink-picture.ts";
import { m } from "#messages/settings/en.ts";

const encType = "multipart/form-data";

export function PictureCard({ name, url }: { name: string; url: string | null }): ReactNode {
  const submit = useSubmit();
  const canShrink = useHydrated();

  async function shrinkAndSubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const form = new FormData(event.target);
    form.set("picture", await shrinkPicture(form.get("picture") as File));
    await submit(form, { method: "post", encType, replace: true });
  }

  return (
    <Card
      title={m.picture()}
      action={
        url && <ActionButton hidden={{ intent: "removePicture" }}>{m.removePicture()}</ActionButton>
      }
    >
      <Avatar name={name} url={url} size="large" />
      <div onSubmitCapture={(event) => void shrinkAndSubmit(event)}>
        <Form
          key={url}
          hidden={{ intent: "setPicture" }}
          encType={encType}
          className="grid max-w-md gap-4"
        >
          <Field
            name="picture"
            type="file"
            accept={canShrink ? "image/*" : "image/png,image/jpeg"}
            label={m.newPicture()}
            hint={canShrink ? m.pictureIsShrunk() : m.pictureMustBeSmall()}
          />
          <div>
            <Submit variant="secondary">{m.uploadPicture()}</Submit>
          </div>
        </Form>
      </div>
    </Card>
  );
}
