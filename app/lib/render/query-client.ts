import { type Query, QueryClient, type QueryObserverOptions } from "@tanstack/react-query";

/** React Query uses `initialData` only to fill an empty cache. Here it is a loader's, so it replaces what is older. */
export class PageQueryClient extends QueryClient {
  #loaderData: unknown[] = [];
  #loadedAt = 0;

  constructor() {
    super({ defaultOptions: { queries: { retry: false } } });
  }

  /** Call it before the page renders. */
  noteLoaderData(loaderData: unknown[]): void {
    if (loaderData.every((it, at) => it === this.#loaderData[at])) return;
    [this.#loaderData, this.#loadedAt] = [loaderData, Date.now()];
  }

  // Every hook calls this as it renders, before it reads the cache, so old rows never show.
  override defaultQueryOptions: QueryClient["defaultQueryOptions"] = (given) => {
    const options = super.defaultQueryOptions(given);
    if (options === given || options.initialData === undefined) return options;
    const query = this.getQueryCache().get(options.queryHash);
    if (query && !options.meta?.isFromLoader) this.#refresh(query, options);
    return { refetchOnMount: false, ...options };
  };

  #refresh(query: Query, { initialData }: Pick<QueryObserverOptions, "initialData">): void {
    // The same object is from a loader that did not run again. A function is not a loader's.
    const isSame = typeof initialData === "object" && initialData === query.options.initialData;
    const isOlder = query.state.dataUpdatedAt < this.#loadedAt;
    if (!isOlder || isSame || typeof initialData === "function") return;
    const { pages } = (query.state.data ?? {}) as { pages?: unknown[] };
    // A list that is on screen keeps the pages that the user has scrolled to.
    if ("getNextPageParam" in query.options && query.isActive() && pages && pages.length > 1) {
      query.setState({ dataUpdatedAt: Date.now() });
      void this.invalidateQueries({ queryKey: query.queryKey, exact: true });
    } else query.setData(initialData);
  }
}
