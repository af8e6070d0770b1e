import { realpathSync } from "node:fs";
import { cloudflare } from "@cloudflare/vite-plugin";
import { reactRouter } from "@react-router/dev/vite";
import tailwindcss from "@tailwindcss/vite";
import { bindAppHost, leaveOutOptIns } from "cruz/vite";
import { defineConfig, type Plugin, searchForWorkspaceRoot } from "vite";
import { OLDEST_BROWSERS } from "./app/lib/browsers.ts";
import config from "./cruz.config.ts";

// Set by `npm start`, and by a script that runs a task in the Worker.
const { LOCAL_PORT, TASK_KEY } = process.env;
const root = import.meta.dirname.replaceAll("\\", "/");
const serverFolder = `${root}/server/`;

// Constants, so that the code of a feature that is off never reaches the browser.
const switches = Object.entries(config).flatMap(([name, section]) =>
  typeof section === "object" && "enabled" in section
    ? [[`FEATURES.${name}`, section.enabled] as const]
    : [],
);

const browserTargets = Object.entries(OLDEST_BROWSERS).map((it) => it.join(""));

// What every page needs compresses better as one file than as many.
const everyPage = {
  name: "every-page",
  test: /node_modules.(react|react-dom|react-router|scheduler)[\\/]|app.components.(page|shell|card|password-field|theme-choice|language-choice|error-page|remember-me|human-check|arrival)\.tsx|app.lib.(redirects|forms.(offline|refresh)|root.(revalidate|provider|after-deploy|translated-pages))\.ts|app.routes.\w+.(mark\.tsx|login-options\.ts)|messages.passkeys.en\.ts/,
};

// Each of these is a few hundred bytes, and would cost a request and a line in every page's head.
const smallParts = {
  name: "small-parts",
  test: /node_modules.lucide-react[\\/]|app.components.(avatar|badge|list|menu|short|tabs|time)\.tsx/,
};

// The login page's other ways in, with their words, which would otherwise be a file each.
const loginButtons = { name: "login-buttons", test: /app.routes.auth.other-ways\.tsx/ };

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

const leaveOutOtherLanguages: Plugin = {
  name: "leave-out-other-languages",
  enforce: "pre",
  load(id) {
    const locale =
      id.startsWith(`${root}/messages/`) && /messages\/[^/]+\/([\w-]+)\.ts$/.exec(id)?.[1];
    const isNeeded = ["en", ...config.i18n.locales].some((it) => `${it}-`.startsWith(`${locale}-`));
    return locale && !isNeeded ? "export default {};" : null;
  },
};

// No policy allows the shorter ones, and sorting makes the rest compress better.
const trimCommonPasswords: Plugin = {
  name: "trim-common-passwords",
  enforce: "pre",
  transform(json, id) {
    if (!id.endsWith("/language-common/src/passwords.json")) return null;
    const passwords = (JSON.parse(json) as string[]).filter((it) => it.length >= 8);
    return { code: JSON.stringify(passwords.toSorted()), map: null };
  },
};

// Only the build for tests can be told to skip your own rules: see test/app-rules.ts.
const relaxRulesInTests: Plugin = {
  name: "relax-rules-in-tests",
  enforce: "pre",
  apply: (_config, { command }) => command === "build" && process.env.TEST_OPT_INS === "true",
  resolveId: (source, importer) =>
    source.endsWith("/create-worker.ts") && importer?.startsWith(serverFolder)
      ? `${root}/test/create-worker.ts`
      : null,
};

export default defineConfig({
  cacheDir: TASK_KEY ? ".wrangler/vite-tasks" : ".wrangler/vite",
  server: {
    // The Worker answers preflights itself, as it does in production.
    cors: false,
    fs: { allow: [searchForWorkspaceRoot(import.meta.dirname), realpathSync("node_modules")] },
  },
  build: { cssTarget: browserTargets },
  define: {
    ...Object.fromEntries(switches),
    "process.env.TEST_OPT_INS": JSON.stringify(process.env.TEST_OPT_INS ?? ""),
  },
  // Found late, a package would reload the page in the middle of the first sign-up.
  optimizeDeps: { entries: TASK_KEY ? [] : ["app/**/*.tsx", "!app/entry.server.tsx"] },
  plugins: [
    cloudflare({
      viteEnvironment: { name: "ssr" },
      inspectorPort: false,
      config: TASK_KEY
        ? { main: "scripts/task-worker.ts", vars: { TASK_KEY } }
        : (worker) => ({
            ...(LOCAL_PORT && { vars: { LOCAL_PORT } }),
            ...(config.freePlan && bindAppHost(worker)),
          }),
    }),
    tailwindcss(),
    reactRouter(),
    keepServerCodeOutOfBrowser,
    leaveOutOtherLanguages,
    trimCommonPasswords,
    relaxRulesInTests,
    leaveOutOptIns(root, config),
  ],
  environments: {
    // A queued listener job is found again by its function's name, and a stack trace is read by them.
    ssr: {
      build: {
        rolldownOptions: {
          // What is loaded on demand to keep a page small may well be in the Worker's one bundle.
          checks: { ineffectiveDynamicImport: false },
          output: {
            keepNames: true,
            minify: {
              mangle: { keepNames: true },
              compress: { keepNames: { function: true, class: true } },
            },
          },
        },
      },
    },
    client: {
      build: {
        target: browserTargets,
        rolldownOptions: {
          // So that the words of a feature that is off are left out too.
          treeshake: { manualPureFunctions: ["defineWords"] },
          output: { codeSplitting: { groups: [everyPage, smallParts, loginButtons] } },
        },
      },
    },
  },
});
