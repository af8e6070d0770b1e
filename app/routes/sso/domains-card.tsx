import { Globe } from "lucide-react";
import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Field } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { List, Row, RowActions } from "#app/components/list.tsx";
import { Short } from "#app/components/short.tsx";
import type { Api } from "#app/lib/context.server.ts";
import { m } from "#messages/sso/en.ts";
import { Values } from "./values.tsx";

type Domains = Awaited<ReturnType<Api["sso"]["get"]>>["domains"];

export function DomainsCard({ domains }: { domains: Domains }): ReactNode {
  const isOnlyOne = domains.filter((it) => it.isVerified).length === 1;
  return (
    <Card title={m.domainsTitle()} description={m.domainsDescription()}>
      <List>
        {domains.map(({ domain, isVerified, missingSince, recordName, recordValue }) => {
          const isGood = isVerified && !missingSince;
          return (
            <Row
              key={domain}
              icon={<Globe />}
              title={domain}
              badge={isGood ? m.verified() : isVerified ? m.recordMissing() : m.notVerified()}
              tone={isGood ? "success" : "warning"}
            >
              <RowActions>
                {!isGood && (
                  <ActionButton hidden={{ intent: "verifyDomain", domain }} variant="primary">
                    <Short full={m.verifyNamed({ domain })}>{m.verify()}</Short>
                  </ActionButton>
                )}
                <AreYouSure
                  label={<Short full={m.removeNamed({ domain })}>{m.remove()}</Short>}
                  intent="removeDomain"
                  hidden={{ domain }}
                  warning={
                    <p>
                      {m.removeDomainWarning({ domain })}{" "}
                      {isVerified ? m.removeVerifiedWarning() : m.removeUnverifiedWarning()}{" "}
                      {isVerified && isOnlyOne && m.removeLastWarning()}
                    </p>
                  }
                >
                  {m.yesRemoveDomain()}
                </AreYouSure>
              </RowActions>
              {!isGood && (
                <div className="w-full">
                  <Values
                    values={{ [m.recordName()]: recordName, [m.recordValue()]: recordValue }}
                  />
                </div>
              )}
            </Row>
          );
        })}
      </List>
      <Form key={domains.length} hidden={{ intent: "addDomain" }} className="grid max-w-md gap-4">
        <Field
          name="domain"
          label={m.domain()}
          placeholder="example.com"
          autoComplete="off"
          required
        />
        <Submit variant="secondary">{m.addDomain()}</Submit>
      </Form>
    </Card>
  );
}
