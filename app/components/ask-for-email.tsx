import type { ReactNode } from "react";
import { Link } from "react-router";
import { m } from "#messages/sign-in/en.ts";
import { Card } from "./card.tsx";
import { CarriedEmailField, useSearchWithEmail } from "./carried-email.tsx";
import { Form } from "./form.tsx";
import { HumanCheck } from "./human-check.tsx";
import { Page } from "./page.tsx";

interface AskForEmailProps {
  title: string;
  description: string;
  /** The buttons. */
  children: ReactNode;
}

/** The page on which a logged-out visitor asks for a link or a code. */
export function AskForEmail({ children, ...page }: AskForEmailProps): ReactNode {
  return (
    <Page isNarrow {...page}>
      <Card>
        <Form>
          <CarriedEmailField />
          <HumanCheck action="mail" />
          {children}
        </Form>
      </Card>
      <Link to={`/auth/login${useSearchWithEmail()}`} className="link justify-self-center text-sm">
        {m.backToLogin()}
      </Link>
    </Page>
  );
}
