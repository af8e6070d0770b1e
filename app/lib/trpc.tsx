import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { httpBatchLink } from "@trpc/client";
import { createTRPCReact } from "@trpc/react-query";
import { type ReactNode, useState } from "react";
import type { AppRouter } from "#server/router.ts";

/** The browser's client, for what is interactive. It works under the private layout. */
export const trpc = createTRPCReact<AppRouter>();

/** Give it the user's id as `key`, so that one user's cache is never another's. */
export function TrpcProvider({ children }: { children: ReactNode }): ReactNode {
  const [queryClient] = useState(
    // Loaders bring fresh data with each page, so mounting need not fetch it again.
    () => new QueryClient({ defaultOptions: { queries: { refetchOnMount: false, retry: false } } }),
  );
  const [client] = useState(() =>
    trpc.createClient({ links: [httpBatchLink({ url: "/api/trpc", maxItems: 10 })] }),
  );
  return (
    <trpc.Provider client={client} queryClient={queryClient}>
      <QueryClientProvider client={queryClient}>{children}</QueryClientProvider>
    </trpc.Provider>
  );
}
