import { defineFeature } from "../platform/extensions.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { emailCodeRouter } from "./router.ts";

export const emailCodesFeature = defineFeature((config) => ({
  routers: whenEnabled(config.emailCodes, { emailCode: emailCodeRouter }),
}));
