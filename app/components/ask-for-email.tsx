import type { ReactNode } from "react";
import { Link } from "react-router";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/sign-in/en.ts";
import { CarriedEmailField, useArrival } from "./arrival.tsx";
import { Card } from "./card.tsx";
import { Form } from "./form.tsx";
import { HumanCheck } from "./human-check.tsx";
import { Page } from "./page.tsx";

interface AskForEmailProps {
  title: string;
  description: string;
  /** The buttons. */
  children: ReactNode;
}

/** The page on which someone asks for a link or a code. */
export function AskForEmail({ children, ...page }: AskForEmailProps): ReactNode {
  const arrival = useArrival();
  const isIn = useRoot().user && !new URLSearchParams(arrival).has("again");
  return (
    <Page isNarrow {...page}>
      <Card>
        <Form>
          <CarriedEmailField />
          <HumanCheck action="mail" />
          {children}
        </Form>
      </Card>
      <Link to={`/auth/login${arrival}`} className="link justify-self-center text-sm">
        {isIn ? m.goBack() : m.backToLogin()}
      </Link>
    </Page>
  );
}
