const CLASS = "AppHost";

/** What `freePlan` adds to wrangler.toml. */
export function bindAppHost({ migrations }: { migrations: { new_sqlite_classes?: string[] }[] }) {
  const durable_objects = { bindings: [{ name: "APP_HOST", class_name: CLASS }] };
  if (migrations.length === 0)
    return { durable_objects, migrations: [{ tag: "app-host", new_sqlite_classes: [CLASS] }] };
  if (migrations.some((it) => it.new_sqlite_classes?.includes(CLASS))) return { durable_objects };
  // Cloudflare applies them in order, and only the owner knows which are deployed.
  throw new Error(
    `wrangler.toml has [[migrations]] of its own, so freePlan needs one there too: tag = "app-host" and new_sqlite_classes = ["${CLASS}"]. Put it first if freePlan is deployed already, else last.`,
  );
}
