import { defineConfig } from "drizzle-kit";
import "cruz/stub-runtime";

export default defineConfig({
  dialect: "sqlite",
  // `feature:remove` moves a feature's tables to the second, so that their rows stay.
  schema: ["server/*/schema.ts", "server/kept-tables/*.ts"],
  out: "drizzle",
});
