import { cloudflare } from "@cloudflare/vite-plugin";
import { reactRouter } from "@react-router/dev/vite";
import tailwindcss from "@tailwindcss/vite";
import { defineConfig, type Plugin } from "vite";
import config from "./cruz.config.ts";

// Set by `npm start`.
const { LOCAL_PORT } = process.env;
const serverFolder = `${import.meta.dirname.replaceAll("\\", "/")}/server/`;

// Constants, so that the code of a feature that is off never reaches the browser.
const switches = Object.entries(config).flatMap(([name, section]) =>
  "enabled" in section ? [[`FEATURES.${name}`, section.enabled] as const] : [],
);

const keepServerCodeOutOfBrowser: Plugin = {
  name: "keep-server-code-out-of-browser",
  applyToEnvironment: (environment) => environment.name === "client",
  generateBundle(_options, bundle) {
    const leaked = Object.values(bundle)
      .flatMap((file) => (file.type === "chunk" ? file.moduleIds : []))
      .find((id) => id.startsWith(serverFolder));
    if (leaked) this.error(`${leaked} reached the browser. Use it in loaders and actions only.`);
  },
};

export default defineConfig({
  cacheDir: ".wrangler/vite",
  define: Object.fromEntries(switches),
  // Found late, these would reload the page in the middle of the first sign-up.
  optimizeDeps: {
    include: [
      "@tanstack/react-query",
      "@trpc/client",
      "@trpc/react-query",
      "@simplewebauthn/browser",
      "uqr",
    ],
  },
  plugins: [
    cloudflare({
      viteEnvironment: { name: "ssr" },
      inspectorPort: false,
      config: LOCAL_PORT ? { vars: { LOCAL_PORT } } : {},
    }),
    tailwindcss(),
    reactRouter(),
    keepServerCodeOutOfBrowser,
  ],
  // A queued listener job is found again by its function's name, so bundling must not change it.
  environments: { ssr: { build: { rolldownOptions: { output: { keepNames: true } } } } },
});
