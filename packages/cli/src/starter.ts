#!/usr/bin/env node
// What `npx` runs of the template's own tarball or git URL: it creates a project, or upgrades one.
import { runCommand } from "./program.ts";

const args = process.argv.slice(2);
const others = args.filter((it) => it !== "--upgrade");
await runCommand(
  others.length < args.length ? ["upgrade", "--to-this", ...others] : ["create", ...args],
);
