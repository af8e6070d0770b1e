import { expect } from "@playwright/test";
import { createTRPCClient, httpBatchLink } from "@trpc/client";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("a stock tRPC client uses all three credentials @js", async ({ server }) => {
  const client = (token?) =>
    createTRPCClient({
      links: [
        httpBatchLink({
          url: `${server.url}/api/trpc`,
          headers: token ? { Authorization: `Bearer ${token}` } : {},
        }),
      ],
    });
  const account = { email: "client@example.com", password: PASSWORD };
  await client().auth.register.mutate({ ...account, name: "Ann" });
  const { user, session } = await client().auth.login.mutate(account);
  const signedIn = client(session.token);
  expect((await signedIn.auth.session.query()).user).toMatchObject(user);

  const first = await signedIn.auth.issueTokens.mutate();
  const second = await client().auth.refreshToken.mutate({ refreshToken: first.refreshToken });
  expect((await client(second.accessToken).profile.get.query()).name).toBe("Ann");
  await expect(client().auth.refreshToken.mutate(first)).rejects.toMatchObject({
    data: { reason: "INVALID_TOKEN" },
  });

  await signedIn.auth.logout.mutate();
  await expect(signedIn.auth.session.query()).rejects.toMatchObject({
    data: { reason: "NOT_SIGNED_IN" },
  });
  await expect(client().auth.refreshToken.mutate(second)).rejects.toMatchObject({
    data: { reason: "INVALID_TOKEN" },
  });
});
