import { defineFeature } from "../platform/extensions.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { magicLinkRouter } from "./router.ts";

export const magicLinksFeature = defineFeature((config) => ({
  routers: whenEnabled(config.magicLinks, { magicLink: magicLinkRouter }),
}));
