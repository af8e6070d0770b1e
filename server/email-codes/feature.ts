import { inboxLoginMethod } from "../auth/login-methods.ts";
import { defineFeature } from "../platform/extensions.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { emailCodeRouter } from "./router.ts";

export const emailCodesFeature = defineFeature((config) => ({
  routers: whenEnabled(config.emailCodes, { emailCode: emailCodeRouter }),
  extensions: [inboxLoginMethod("email-code.requested", (it) => it.emailCodes.enabled)],
}));
