import { compare, hash } from "bcryptjs";
import { betterAuth } from "better-auth";

// In its favour: it is made once, its rate limiter is off, and its cookie cache outlasts the run.
function createAuth(env, options) {
  return betterAuth({
    database: env.DB,
    secret: env.SECRET,
    baseURL: "http://localhost",
    telemetry: { enabled: false },
    rateLimit: { enabled: false },
    session: { cookieCache: { enabled: env.COOKIE_CACHE, maxAge: 3600 } },
    emailAndPassword: {
      enabled: true,
      password: {
        hash: (password) => hash(password, env.BCRYPT_ROUNDS),
        verify: (given) => compare(given.password, given.hash),
      },
    },
    ...options,
  });
}

export function servePeer(options) {
  let auth;
  return {
    async fetch(request, env) {
      auth ??= createAuth(env, options);
      if (request.method !== "PUT") return auth.handler(request);
      await (await auth.$context).runMigrations();
      return new Response("migrated");
    },
  };
}
