import "#messages/index.ts";
import config from "../cruz.config.ts";
import { createApp } from "./app.ts";
import { defineHost, viaHost } from "./free-plan/host.ts";
import { createWorker } from "./platform/worker/create-worker.ts";
import { createRouter } from "./router.ts";

const router = createRouter(config);

// Loaded on demand, so that an isolate which serves only the API never pays for React.
let pages: typeof import("#app/lib/render/page.server.ts") | undefined;
const loadPages = async () => (pages ??= await import("#app/lib/render/page.server.ts"));

const worker = createWorker(createApp(config), {
  router,
  async renderPage(request, context) {
    const { renderPage } = await loadPages();
    return renderPage(request, { ...context, api: router.createCaller(context) });
  },
  findPageLimit: async (url) => (await loadPages()).findBodyLimit(url),
});

export const AppHost = defineHost(worker);
export default viaHost(worker);
