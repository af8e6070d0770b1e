import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { EditedRow, onlyChanged } from "#app/components/edited-row.tsx";
import { Field } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { PictureUrlField } from "#app/components/picture-url-field.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { findRequiredPage } from "#app/lib/login/required-page.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { readJson } from "#app/lib/read-form.server.ts";
import { m as forms } from "#messages/forms/en.ts";
import { m } from "#messages/orgs/en.ts";
import { hasTwoFactors } from "#server/auth/second-factor.ts";
import { can, type Permission } from "#server/orgs/permissions.ts";
import { AppError } from "#server/platform/errors.ts";
import type { Route } from "./+types/settings.ts";
import { requireOrg } from "./current-org.server.ts";
import { Ends } from "./ends.tsx";

/** A member who is shut out can still leave. */
export const handle = { isOpenDuringSteps: true, skipsOrgLogin: true };

export async function loader(args: Route.LoaderArgs) {
  const org = requireOrg(args);
  const { runtime } = args.context.get(pageContext).container;
  const [details, preview] = await load(args, (api) =>
    Promise.all([
      api.org.get({ orgId: org.id }).catch((error: unknown) => {
        if (!(error instanceof AppError) || !findRequiredPage(error)) throw error;
      }),
      api.member.previewLeaving({ orgId: org.id }),
    ]),
  );
  const may = (permission: Permission) => !!details && can(org.role, permission);
  return {
    org,
    preview,
    security: may("org:secure") && !!hasTwoFactors(runtime) && details,
    mayUpdate: may("org:update"),
    mayDelete: may("org:delete"),
  };
}

export function action(args: Route.ActionArgs) {
  const { id: orgId, name } = requireOrg(args);
  return submit(args, async (api, field) => {
    switch (field("intent")) {
      case "update": {
        const values = { name: field("name"), avatarUrl: field("avatarUrl") };
        const changes = onlyChanged(values, field);
        if (Object.keys(changes).length === 0)
          return redirectWithFlash(args, forms.nothingChanged());
        await api.org.update({ orgId, ...changes });
        return redirectWithFlash(args, m.organisationSaved());
      }
      case "twoFactor":
        await api.org.requireTwoFactor({ orgId, isRequired: readJson(field("isRequired")) });
        return redirectWithFlash(args, m.organisationSaved());
      case "leave":
        await api.member.leave({ orgId });
        return redirectWithFlash(args, m.youHaveLeft({ name }), "/dashboard");
      case "delete":
        await api.org.delete({ orgId });
        return redirectWithFlash(args, m.isDeleted({ name }), "/dashboard");
      default:
        throw unknownIntent();
    }
  });
}

export default function OrgSettings({
  loaderData: { org, preview, security, mayUpdate, mayDelete },
}: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.organisationSettings()} description={org.name}>
      {mayUpdate && (
        <Card>
          <Form
            key={`${org.id} ${org.name} ${org.avatarUrl}`}
            hidden={{ intent: "update" }}
            className="grid max-w-md gap-4"
          >
            <EditedRow row={{ name: org.name, avatarUrl: org.avatarUrl ?? "" }} />
            <Field name="name" label={m.name()} required defaultValue={org.name} />
            <PictureUrlField label={m.logoUrl()} url={org.avatarUrl} />
            <Submit>{m.saveOrganisation()}</Submit>
          </Form>
        </Card>
      )}
      {security && (
        <Card
          title={m.twoFactor()}
          description={
            security.requiresTwoFactor ? m.twoFactorIsRequired() : m.twoFactorIsOptional()
          }
        >
          <ActionButton
            hidden={{ intent: "twoFactor", isRequired: String(!security.requiresTwoFactor) }}
          >
            {security.requiresTwoFactor ? m.stopRequiringIt() : m.requireIt()}
          </ActionButton>
        </Card>
      )}
      <Card
        title={m.leave()}
        description={preview.isLastOwner ? m.youAreLastOwner() : m.leavingExplained()}
      >
        {!preview.isLastOwner && (
          <AreYouSure
            label={m.leaveThisOrganisation()}
            intent="leave"
            warning={
              <>
                <p>{m.leaveWarning(org)}</p>
                <Ends heading={m.yoursEnd()} items={preview.byLeaving} />
              </>
            }
          >
            {m.yesLeaveIt()}
          </AreYouSure>
        )}
      </Card>
      {mayDelete && (
        <Card title={m.delete()} description={m.deletingExplained()}>
          <AreYouSure
            label={m.deleteThisOrganisation()}
            intent="delete"
            warning={
              <>
                <p>{m.deleteWarning(org)}</p>
                <Ends heading={m.yoursStop()} items={preview.byDeleting} />
              </>
            }
          >
            {m.yesDeleteIt()}
          </AreYouSure>
        </Card>
      )}
    </Page>
  );
}
