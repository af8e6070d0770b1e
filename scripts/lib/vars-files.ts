import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { randomToken } from "#server/platform/crypto.ts";

const FILE = ".dev.vars";
export const DEFAULT_PORT = 5173;

/** The local variables, however an editor saved them. The file is made if there is none. */
export function loadDevVars(): Record<string, string> {
  if (!existsSync(FILE)) {
    const lines = [
      "# Local settings, never committed. docs/configuration.md lists the others.",
      `JWT_SECRET=${randomToken()}`,
      `APP_URL=http://localhost:${DEFAULT_PORT}`,
      "# REGISTRATION_INVITE_CODE=",
    ];
    writeFileSync(FILE, `${lines.join("\n")}\n`, { mode: 0o600 });
  }
  const bytes = readFileSync(FILE);
  const isUtf16 = bytes[0] === 0xff;
  const text = new TextDecoder(isUtf16 ? "utf-16le" : "utf-8").decode(bytes);
  // Windows PowerShell writes UTF-16, which wrangler cannot read.
  if (isUtf16) writeFileSync(FILE, text);
  return parseEnv(text) as Record<string, string>;
}
