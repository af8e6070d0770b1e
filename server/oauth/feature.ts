import { and, eq, inArray } from "drizzle-orm";
import { m } from "#messages/oauth/en.ts";
import { credentials } from "../auth/credentials.ts";
import { exportRows } from "../auth/user-data.ts";
import { hasRow } from "../platform/db.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { formPostReturns } from "../platform/http/cross-site.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { allProviders } from "./providers.ts";
import { oauthRouter } from "./router.ts";
import { oauthLinks } from "./schema.ts";
import { oauthVariables } from "./variables.ts";

const extensions: Extension[] = [
  formPostReturns.add(/^\/auth\/oauth\/[^/]+\/callback$/),
  exportRows(oauthLinks, { as: "connections" }),
  credentials.add({
    action: "provider.connected",
    kind: "loginMethods",
    async list(userId, matches, container) {
      const links = await container.db
        .select()
        .from(oauthLinks)
        .where(and(eq(oauthLinks.userId, userId), matches(oauthLinks.issuer)));
      const nameOf = (issuer: string) =>
        allProviders(container).find((it) => it.issuer === issuer)?.name ?? issuer;
      return links.map(({ issuer, createdAt }) => ({
        ref: issuer,
        label: m.loginWith({ name: nameOf(issuer) }),
        detail: nameOf(issuer),
        createdAt,
      }));
    },
    remove: (userId, matches, { db }) => [
      db.delete(oauthLinks).where(and(eq(oauthLinks.userId, userId), matches(oauthLinks.issuer))),
    ],
    canLogIn(userId, container) {
      const issuers = container.config.oauth.enabled
        ? allProviders(container).map((it) => it.issuer)
        : [];
      return hasRow(
        oauthLinks,
        and(eq(oauthLinks.userId, userId), inArray(oauthLinks.issuer, issuers)),
      );
    },
  }),
];

export const oauthFeature = defineFeature((config) => ({
  routers: whenEnabled(config.oauth, { oauth: oauthRouter }),
  extensions,
  variables: oauthVariables,
}));
