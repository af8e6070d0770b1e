import config from "../cruz.config.ts";
import type { Call } from "./http.ts";
import { ourLogin, ourSession, procedure, seedOurs } from "./ours.ts";
import { peerLogin, peerSession, seedPeer } from "./peer.ts";
import { insertFor, PASSWORD, type User } from "./users.ts";

export const TEAM_SIZE = 20;
export const NEW_NAME = "Renamed";

export type CaseName = "session" | "login" | "signUp" | "listMembers" | "updateOrg";
export type Sides<T> = Record<"ours" | "peer", T>;

/** Puts the users in teams on both sides. The first of each team owns it. */
export async function seedTeams(peer: URL, dbs: Sides<D1Database>, users: User[]): Promise<void> {
  await seedOurs(dbs.ours, users, TEAM_SIZE);
  await seedPeer(peer, dbs.peer, users);
  if (!("organizations" in config)) return;

  const [team, now] = [`'team-' || (n / ${TEAM_SIZE})`, `'${new Date().toISOString()}'`];
  const role = `iif(n % ${TEAM_SIZE}, 'member', 'owner')`;
  await insertFor(users, dbs.ours, [
    `replace into memberships (org_id, user_id, role, created_at) select ${team}, id, upper(${role}), ${Date.now()}`,
  ]);
  await insertFor(users, dbs.peer, [
    `insert or ignore into organization (id, name, slug, createdAt) select ${team}, ${team}, ${team}, ${now}`,
    `insert into member (id, organizationId, userId, role, createdAt) select id, ${team}, id, ${role}, ${now}`,
  ]);
}

/** The calls that a team's owner makes, and the sign-up of a newcomer. */
export function casesFor({ ours, peer }: Sides<URL>, team: User[]): [CaseName, Sides<Call>][] {
  const owner = team[0]!;
  const [orgId, emails] = [`team-${owner.index / TEAM_SIZE}`, team.map(({ email }) => email)];
  const login = ourLogin(ours, owner);
  const newcomer = { email: `new-${owner.email}`, password: PASSWORD, name: "Newcomer" };
  const signUp = { json: newcomer, expect: newcomer.email };
  const peerUrl = (path: string): URL => new URL(`/api/auth/${path}`, peer);
  const headers = { ...peerSession(peer, owner).headers, Origin: "http://localhost" };

  const ofUsers: [CaseName, Sides<Call>][] = [
    ["session", { ours: ourSession(ours, owner), peer: peerSession(peer, owner) }],
    ["login", { ours: login, peer: peerLogin(peer, owner) }],
    [
      "signUp",
      {
        ours: { ...login, ...signUp, url: new URL("/api/trpc/auth.register", ours) },
        peer: { ...signUp, url: peerUrl("sign-up/email") },
      },
    ],
  ];
  if (!("organizations" in config)) return ofUsers;
  return [
    ...ofUsers,
    [
      "listMembers",
      {
        ours: procedure(
          ours,
          `member.list?input=${JSON.stringify({ orgId })}`,
          owner.token,
          emails,
        ),
        peer: {
          url: peerUrl(`organization/list-members?organizationId=${orgId}`),
          headers,
          expect: emails,
        },
      },
    ],
    [
      "updateOrg",
      {
        ours: {
          ...procedure(ours, "org.update", owner.token, "success"),
          json: { orgId, name: NEW_NAME },
        },
        peer: {
          url: peerUrl("organization/update"),
          headers,
          json: { organizationId: orgId, data: { name: NEW_NAME } },
          expect: NEW_NAME,
        },
      },
    ],
  ];
}
