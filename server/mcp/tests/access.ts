import { recentlySignedIn, signedIn } from "#test/access.ts";
import { Assistant, connect, SCOPES } from "./assistant.ts";

export async function arrange({ app, users }) {
  const { id } = await connect(app, users.target);
  const [grant] = await users.target.api.connectedApp.list.query();
  return { query: new Assistant(app, id).query(), grantId: grant.id };
}

export const access = {
  "connectedApp.preview": signedIn(({ query }) => ({ query })),
  "connectedApp.allow": recentlySignedIn(({ query }) => ({ query, scopes: SCOPES })),
  "connectedApp.list": signedIn(),
  "connectedApp.revoke": signedIn(({ grantId }) => ({ id: grantId }), "NOT_FOUND"),
};
