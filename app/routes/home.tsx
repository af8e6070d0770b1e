import { BookOpen, Braces, Palette, ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { Title } from "#app/components/title.tsx";
import { useOptionalUser, useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/pages/en.ts";

function Part({
  icon,
  title,
  file,
  children,
}: {
  icon: ReactNode;
  title: string;
  file: string;
  children: string;
}): ReactNode {
  return (
    <li className="flex flex-col gap-2 rounded-xl border border-line bg-surface p-5 text-sm shadow-xs">
      <span className="mb-1 grid size-9 place-items-center rounded-lg bg-primary/10 text-accent-text">
        {icon}
      </span>
      <h2 className="text-base font-semibold">{title}</h2>
      <p className="grow text-muted">{children}</p>
      <code translate="no" className="text-xs">
        {file}
      </code>
    </li>
  );
}

export default function Home(): ReactNode {
  const { appName } = useRoot();
  const user = useOptionalUser();
  return (
    <>
      <Title>{appName}</Title>
      <div className="grid justify-items-center gap-6 bg-radial from-primary/10 to-transparent to-65% py-10 text-center sm:py-20">
        <h1 className="text-4xl font-semibold tracking-tight sm:text-6xl">{appName}</h1>
        <p className="max-w-xl text-lg text-balance text-muted">{m.tagline()}</p>
        {user ? (
          <ButtonLink to="/dashboard">{m.goToDashboard()}</ButtonLink>
        ) : (
          <div className="flex flex-wrap justify-center gap-3">
            <ButtonLink to="/auth/register">{m.createAnAccount()}</ButtonLink>
            <ButtonLink to="/auth/login" variant="secondary">
              {m.logIn()}
            </ButtonLink>
          </div>
        )}
        <p className="text-sm text-muted">
          {m.editPageFirst()}{" "}
          <code
            translate="no"
            className="rounded-md border border-line bg-surface px-1.5 py-0.5 text-ink"
          >
            app/routes/home.tsx
          </code>
        </p>
      </div>
      <ul className="grid grid-cols-1 gap-4 sm:grid-cols-2 lg:grid-cols-4">
        <Part icon={<Palette />} title={m.yourBrand()} file="cruz.config.ts">
          {m.brandExplained()}
        </Part>
        <Part icon={<ShieldCheck />} title={m.accounts()} file="app/routes/dashboard.tsx">
          {m.accountsExplained()}
        </Part>
        <Part icon={<Braces />} title={m.aTypedApi()} file="server/router.ts">
          {m.apiExplained()}
        </Part>
        <Part icon={<BookOpen />} title={m.yourFirstFeature()} file="docs/extending.md">
          {m.featureExplained()}
        </Part>
      </ul>
    </>
  );
}
