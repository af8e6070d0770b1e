import { type Query, type QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { httpBatchStreamLink, httpSubscriptionLink, splitLink } from "@trpc/client";
import { createTRPCReact } from "@trpc/react-query";
import { type ReactNode, useEffect, useState } from "react";
import { useFetchers, useMatches, useNavigation } from "react-router";
import type { AppRouter } from "#server/router.ts";
import { PageQueryClient } from "./render/query-client.ts";
import { rootProvider } from "./root/provider.ts";

/** The browser's client, for what is interactive. */
export const trpc = createTRPCReact<AppRouter>();

function createClient(userId?: string) {
  const url = "/api/trpc";
  const link = splitLink({
    condition: (call) => call.type === "subscription",
    true: httpSubscriptionLink({ url }),
    false: httpBatchStreamLink({
      url,
      maxItems: 10,
      headers: userId ? { "X-Expected-User": userId } : {},
    }),
  });
  return trpc.createClient({ links: [link] });
}

/** Whatever a form did, the queries may now be out of date, just as the loaders are. */
function useRefreshAfterActions(queryClient: QueryClient): void {
  const isActing = [useNavigation(), ...useFetchers()].some(
    ({ formMethod }) => formMethod && formMethod !== "GET",
  );
  useEffect(() => {
    if (!isActing) return undefined;
    // The private layout's loader has just brought the session.
    const predicate = (query: Query) => !query.meta?.isFromLoader;
    return () => {
      queryClient.removeQueries({ type: "inactive", predicate });
      void queryClient.invalidateQueries({ predicate });
    };
  }, [isActing, queryClient]);
}

/** With `userId`, its calls act only for that user. Give that as `key` too, so that no cache is shared. */
export function TrpcProvider({
  userId,
  children,
}: {
  userId?: string;
  children: ReactNode;
}): ReactNode {
  const [queryClient] = useState(() => new PageQueryClient());
  queryClient.noteLoaderData(useMatches().map((it) => it.loaderData));
  const [client] = useState(() => createClient(userId));
  useRefreshAfterActions(queryClient);
  return (
    <trpc.Provider client={client} queryClient={queryClient}>
      <QueryClientProvider client={queryClient}>{children}</QueryClientProvider>
    </trpc.Provider>
  );
}

rootProvider.Component = TrpcProvider;
