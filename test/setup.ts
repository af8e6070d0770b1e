import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { beforeEach } from "vitest";
import { clearStorage } from "./storage.ts";

await applyD1Migrations(env.DB, env.MIGRATIONS);

beforeEach(clearStorage);
