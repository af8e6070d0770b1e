// The tests that came with the project know nothing of your required steps, seat limits and schedules,
// so they run without them. Any other test file runs with all of them.

const FOLDERS = `
  account admin api-keys auth email-codes magic-links mcp oauth old-passwords orgs passkeys platform scim sso turnstile two-factor`;
const TESTS = `
  access arrival confirming faults forms model pages round-trips scale secrets ways-in ways-in-with-two-factor`;
const SPECS = `
  account admin admin-with-orgs arrival api api-keys browser-safety email-codes everyday forms free-plan
  invite-code journey magic-links mcp oauth oauth-companies orgs orgs-with-two-factor ownership
  pages passkeys real-life scim sso turnstile two-factor two-factor-with-passkeys
  admin-with-api-keys-with-two-factor mcp-with-two-factor side-roads
  api-keys-with-orgs mcp-with-orgs orgs-members
  invite-code-with-orgs orgs-with-magic-links ownership-with-passkeys`;

const anyOf = (names: string) => `(${names.trim().split(/\s+/).join("|")})`;
const INHERITED = new RegExp(
  `/(server/${anyOf(FOLDERS)}/tests/[^/]+|server/profile/tests/(profile|image)\\.test|test/ownership/[^/]+|test/${anyOf(TESTS)}\\.test|e2e/${anyOf(SPECS)}\\.spec)\\.ts$`,
);

/** Whether a folder of server/ or app/routes/ came with the project. */
export const isInherited = (folder: string) =>
  `${FOLDERS} profile settings`.split(/\s+/).includes(folder);

/** The variables that the test file at `path` adds. */
export function varsFor(path = "") {
  return INHERITED.test(path.replaceAll("\\", "/")) ? { SKIP_APP_RULES: "true" } : {};
}
