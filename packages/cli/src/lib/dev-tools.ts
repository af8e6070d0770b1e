import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { json, text } from "node:stream/consumers";
import { stripVTControlCharacters } from "node:util";
import { createLogger, type Logger, type Plugin } from "vite";

/** Adds the source around the first frame that is in the project's own code. */
function explain(stack: string): string {
  for (const [, name = "", line] of stack.matchAll(/at (?:.*\()?(.+\.[jt]sx?):(\d+):\d+\)?$/gm)) {
    const file = path.relative(".", name.replace(/^file:\/\//, ""));
    if (!/^(app|server)[\\/]/.test(file) || !existsSync(file)) continue;
    const source = readFileSync(file, "utf8")
      .split("\n")
      .map(
        (code, index) =>
          `${index + 1 === Number(line) ? ">" : " "} ${String(index + 1).padStart(4)} | ${code}`,
      )
      .slice(Math.max(0, Number(line) - 3), Number(line) + 2);
    return stack.replace(/\n(?=\s+at )/, () => `\n\n${file}:${line}\n${source.join("\n")}\n\n`);
  }
  return stack;
}

/** The Worker logs JSON for Workers Logs. In a terminal, an error is better as a stack. */
function makeReadable(message: string): string {
  try {
    const logged = JSON.parse(stripVTControlCharacters(message)) as Record<string, string>;
    const { level: _level, event, error, stack = "", ...fields } = logged;
    return error
      ? `\n${event} ${JSON.stringify(fields)}\n${explain(`${error}\n${stack}`)}`
      : message;
  } catch {
    return message;
  }
}

export function readableLogger(): Logger {
  const logger = createLogger();
  const print = logger.error.bind(logger);
  logger.error = (message, options) => print(makeReadable(message), options);
  return logger;
}

function describeViolation(report: Record<string, string>): string {
  const { "blocked-uri": blocked = "", "effective-directive": effective = "" } = report;
  const directive = effective.replace(/-(elem|attr)$/, "");
  const page = URL.parse(report["document-uri"] ?? "")?.pathname;
  const start = `The Content-Security-Policy blocked ${blocked} (${directive}) on ${page}, as it would in production.`;
  if (blocked === "inline")
    return `${start}\nGive the script nonce={useNonce()}, from #app/lib/nonce.ts.`;
  const url = URL.parse(blocked);
  const keywords: Record<string, string> = {
    eval: "'unsafe-eval'",
    "wasm-eval": "'wasm-unsafe-eval'",
  };
  const source =
    keywords[blocked] ?? (url?.host ? `${url.protocol}//${url.host}` : `${blocked.split(":")[0]}:`);
  return `${start}\nTo allow it, add to cruz.config.ts: http: { csp: { "${directive}": ["${source}"] } }`;
}

/** What pages call under `npm start`. None of it is in the Worker. */
export const devTools: Plugin = {
  name: "dev-tools",
  configureServer({ middlewares, config: { logger } }) {
    middlewares.use("/__dev/explain", (request, response, next) => {
      if (request.headers["sec-fetch-site"] !== "same-origin") return next();
      text(request).then(
        (stack) => response.setHeader("Content-Type", "text/plain").end(explain(stack)),
        next,
      );
    });
    middlewares.use("/__dev/csp", (request, response, next) => {
      json(request)
        .then((body) => {
          const { "csp-report": report = {} } = body as Record<string, Record<string, string>>;
          logger.warn(stripVTControlCharacters(`\n${describeViolation(report)}`));
          response.writeHead(204).end();
        })
        .catch(next);
    });
  },
};
