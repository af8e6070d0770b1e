// The finer rules of the browser's cache. owner/site.md has the main ones in Chromium.
import { InfiniteQueryObserver, QueryObserver } from "@tanstack/react-query";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { PageQueryClient } from "#app/lib/render/query-client.ts";

const queryKey = ["list"];
let client;

beforeEach(() => {
  vi.useFakeTimers();
  client = new PageQueryClient();
});
afterEach(() => vi.useRealTimers());

function runLoaders() {
  vi.advanceTimersByTime(10);
  client.noteLoaderData([{}]);
}

function mount(options, Observer = QueryObserver) {
  const observer = new Observer(client, { queryKey, ...options });
  observer.subscribe(() => {});
  return observer;
}

test.each([() => ["a"], () => 1])(
  "a loader that runs again wins, even with what it gave before",
  (load) => {
    mount({ initialData: load() });
    client.setQueryData(queryKey, "changed");
    runLoaders();
    expect(mount({ initialData: load() }).getCurrentResult().data).toEqual(load());
  },
);

test("a change stays until its own loader has run again", () => {
  const initialData = ["a"];
  runLoaders();
  mount({ initialData });
  client.setQueryData(queryKey, ["b"]);
  expect(mount({ initialData: [...initialData] }).getCurrentResult().data).toEqual(["b"]);
  mount({ initialData });
  runLoaders();
  expect(mount({ initialData }).getCurrentResult().data).toEqual(["b"]);
});

test("a query with no loader fetches again when it mounts", async () => {
  client.setQueryData(queryKey, "old");
  const observer = mount({ queryFn: () => "new" });
  await vi.waitFor(() => expect(observer.getCurrentResult().data).toBe("new"));
});

test("a list that shows several pages fetches them all again", async () => {
  let version = "old";
  const options = () => ({
    queryKey,
    queryFn: ({ pageParam }) => `${version} ${pageParam}`,
    initialPageParam: 0,
    getNextPageParam: (_page, pages) => pages.length,
    initialData: { pages: [`${version} 0`], pageParams: [0] },
  });
  const observer = mount(options(), InfiniteQueryObserver);
  await observer.fetchNextPage();
  version = "new";
  runLoaders();
  observer.setOptions(options());
  await vi.waitFor(() =>
    expect(observer.getCurrentResult().data.pages).toEqual(["new 0", "new 1"]),
  );
});
