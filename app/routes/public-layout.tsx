import type { ReactNode } from "react";
import { Outlet } from "react-router";
import { LanguageChoice } from "#app/components/language-choice.tsx";
import { Shell } from "#app/components/shell.tsx";
import { ThemeChoice } from "#app/components/theme-choice.tsx";
import { pageContext } from "#app/lib/context.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import type { Route } from "./+types/public-layout.ts";

/** Looking up the session switches to the language that its user has saved. */
export const middleware: Route.MiddlewareFunction[] = [
  async (args) => {
    if (args.context.get(pageContext).container.config.i18n.locales.length > 1)
      await readAnySession(args);
  },
];

export default function PublicLayout(): ReactNode {
  return (
    <Shell
      footer={
        <>
          <LanguageChoice />
          <ThemeChoice />
        </>
      }
    >
      <Outlet />
    </Shell>
  );
}
