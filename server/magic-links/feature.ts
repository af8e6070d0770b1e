import { inboxLoginMethod } from "../auth/login-methods.ts";
import { defineFeature } from "../platform/extensions.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { magicLinkRouter } from "./router.ts";

export const magicLinksFeature = defineFeature((config) => ({
  routers: whenEnabled(config.magicLinks, { magicLink: magicLinkRouter }),
  extensions: [inboxLoginMethod("magic-link.requested", (it) => it.magicLinks.enabled)],
}));
