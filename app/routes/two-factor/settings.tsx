import type { ReactNode } from "react";
import { redirect, useSearchParams } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { ConfirmIdentity } from "#app/components/confirm-identity.tsx";
import { ActionButton } from "#app/components/form.tsx";
import { Losses } from "#app/components/losses.tsx";
import { Page } from "#app/components/page.tsx";
import { SecretActions } from "#app/components/secret.tsx";
import { StepExits } from "#app/components/step-exits.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { sessionContext } from "#app/lib/context.server.ts";
import { sentValues, useFormFailure } from "#app/lib/form-failure.ts";
import { EXIT_MARK, FACTOR_MARK } from "#app/lib/forms/marks.ts";
import { listProofs } from "#app/lib/forms/sudo-mode.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { returnPath } from "#app/lib/redirects.ts";
import { readShownOnce, showOnce } from "#app/lib/shown-once.server.ts";
import { combineSlots } from "#app/lib/slots.tsx";
import { m } from "#messages/two-factor/en.ts";
import type { Route } from "./+types/settings.ts";
import { SetupCard } from "./setup-card.tsx";

const FeatureReasons = combineSlots(
  Object.values(import.meta.glob("../*/slots/setup-required.tsx", { eager: true })),
);

const PROVE = { intent: "prove", [FACTOR_MARK]: "true" };

export const handle = { tab: "security" };

export async function loader(args: Route.LoaderArgs) {
  const [status, losses] = await load(args, (api) =>
    Promise.all([api.twoFactor.status(), api.account.listLosses()]),
  );
  const isAsked =
    args.url.searchParams.has("redirect") || args.context.get(sessionContext).session.requiredPage;
  // They have a second factor, and a rule wants this session to show it.
  const proofs = isAsked && status.needsProof && (await load(args, (api) => listProofs(api, true)));
  return { ...status, losses, proofs, recoveryCodes: await readShownOnce<string[]>(args) };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async ({ twoFactor }, field) => {
    switch (field("intent")) {
      case "prove":
        // `submit` has checked the proof.
        return redirect(returnPath(args.url.searchParams));
      case "begin":
        // Not `showOnce`: with a copy of the cookies, anyone could load the page that it leads to.
        return { secretUri: (await twoFactor.begin()).uri };
      case "confirm":
        return showOnce(args, (await twoFactor.confirm({ code: field("code") })).recoveryCodes);
      case "regenerate":
        return showOnce(args, (await twoFactor.regenerateRecoveryCodes()).recoveryCodes);
      case "disable":
        await twoFactor.disable();
        return redirectWithFlash(args, m.isNowOff(), args.url.pathname);
      default:
        throw unknownIntent();
    }
  });
}

export default function TwoFactorSettings({
  loaderData,
  actionData,
}: Route.ComponentProps): ReactNode {
  const { isOn, recoveryCodesLeft, recoveryCodes, losses } = loaderData;
  const [params] = useSearchParams();
  const { requiredPage } = useAuth().session;
  const isRequired = !!requiredPage || params.has("redirect");
  const failure = useFormFailure();
  const carried = sentValues(failure, "secretUri")?.find((it) => it.startsWith("otpauth://"));
  const secretUri = actionData && "secretUri" in actionData ? actionData.secretUri : carried;
  const isSettingUp = !!secretUri || loaderData.isSettingUp || failure?.values.intent === "confirm";
  if (loaderData.proofs)
    return (
      <Page title={m.title()}>
        <ConfirmIdentity
          failure={{
            values: { ...PROVE, [EXIT_MARK]: requiredPage ?? "/dashboard" },
            proofs: loaderData.proofs,
          }}
        />
        <StepExits />
      </Page>
    );
  return (
    <Page title={m.title()} description={m.description()}>
      {!isOn && isRequired && (
        <Alert tone="warning">
          <p>{m.setupRequired()}</p>
          <FeatureReasons />
        </Alert>
      )}
      {recoveryCodes && (
        <Card title={m.saveRecoveryCodes()} description={m.recoveryCodesExplained()}>
          <ul
            translate="no"
            dir="ltr"
            className="grid gap-1.5 rounded-lg bg-subtle p-3 font-mono text-xs sm:grid-cols-2 sm:p-4 sm:text-sm"
          >
            {recoveryCodes.map((code) => (
              <li key={code}>{code}</li>
            ))}
          </ul>
          <SecretActions text={recoveryCodes.join("\n")} fileName="recovery-codes.txt" />
        </Card>
      )}
      {isOn && (
        <Card title={m.itIsOn()} description={m.recoveryCodesLeft({ recoveryCodesLeft })}>
          <AreYouSure
            key={recoveryCodes?.[0]}
            label={m.makeNewRecoveryCodes()}
            intent="regenerate"
            warning={recoveryCodesLeft > 0 && m.oldCodesWillStop()}
          >
            {m.yesMakeNewCodes()}
          </AreYouSure>
          <AreYouSure
            label={m.turnOff()}
            intent="disable"
            warning={
              <>
                <p>{m.turnOffWarning()}</p>
                <Losses labels={losses.secondFactorOff} intro={m.stopWhereRequired()} />
              </>
            }
          >
            {m.yesTurnOff()}
          </AreYouSure>
        </Card>
      )}
      {!isOn && isSettingUp && (
        <SetupCard key={secretUri} secretUri={secretUri} losses={losses.secondFactorOn} />
      )}
      {!isOn && !isSettingUp && (
        <Card title={m.itIsOff()} description={m.youNeedAnApp()}>
          <Losses labels={losses.secondFactorOn} intro={m.turningOnEnds()} />
          <ActionButton hidden={{ intent: "begin" }} variant="primary">
            {m.setUp()}
          </ActionButton>
        </Card>
      )}
      {requiredPage && <StepExits />}
    </Page>
  );
}
