import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { ActionButton } from "#app/components/form.tsx";
import { List, Row } from "#app/components/list.tsx";
import { SecretActions } from "#app/components/secret.tsx";
import { Short } from "#app/components/short.tsx";
import { Time } from "#app/components/time.tsx";
import type { Api } from "#app/lib/context.server.ts";
import { rich } from "#app/lib/language.ts";
import { m } from "#messages/scim/en.ts";
import { Values } from "../sso/values.tsx";

type Props = Pick<Awaited<ReturnType<Api["scim"]["get"]>>, "url" | "tokens"> & { made?: string };

export function TokensCard({ url, tokens, made }: Props): ReactNode {
  return (
    <Card title={m.tokensTitle()} description={m.tokensDescription()}>
      <Values values={{ [m.url()]: url, ...(made && { [m.copyItNow()]: made }) }} />
      {made && (
        <>
          <p className="text-sm text-muted">{m.shownOnce()}</p>
          <SecretActions text={made} />
        </>
      )}
      <List>
        {tokens.map(({ id, prefix, madeBy, lastUsedAt, isLive }) => (
          <Row
            key={id}
            icon={<KeyRound />}
            title={
              <code translate="no" className="text-xs">
                {prefix}…
              </code>
            }
            badge={!isLive && m.ended()}
            tone="danger"
            details={
              <>
                <span className="block">
                  {madeBy ? m.madeBy({ email: madeBy }) : m.madeByNobody()}
                </span>
                {lastUsedAt
                  ? rich(m.lastUsed, { time: <Time iso={lastUsedAt} /> })
                  : m.notUsedYet()}
              </>
            }
          >
            <AreYouSure
              label={<Short full={m.revokeNamed({ prefix })}>{m.revoke()}</Short>}
              intent="revokeToken"
              hidden={{ tokenId: id }}
              warning={
                <p>
                  {m.revokeWarning({ prefix })} {isLive && m.revokeLiveWarning()}{" "}
                  {tokens.length === 1 && m.revokeLastWarning()}
                </p>
              }
            >
              {m.yesRevoke()}
            </AreYouSure>
          </Row>
        ))}
      </List>
      {!made && (
        <ActionButton hidden={{ intent: "createToken" }} variant="primary">
          {m.createToken()}
        </ActionButton>
      )}
    </Card>
  );
}
