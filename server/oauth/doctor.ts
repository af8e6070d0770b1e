export function advise(_config: unknown, vars: Record<string, string>): string | undefined {
  if (!vars.APPLE_CLIENT_ID) return undefined;
  return 'Mail to users who choose "Hide My Email" at Apple bounces, unless you have registered the domain of EMAIL_FROM with Apple.\nSee "Apple" in docs/oauth.md.';
}
