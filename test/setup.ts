import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { beforeEach } from "vitest";
import { clearStorage } from "./storage.ts";

process.env.TEST_OPT_INS = "true";
await applyD1Migrations(env.DB, env.MIGRATIONS);

beforeEach(clearStorage);
