import { serve } from "./loopback.ts";

/** Hosts apps' metadata documents. A PUT of `{ body, status, headers }` says what its path answers. */
export function startClientDocuments() {
  const answers = new Map();
  return serve(async (request) => {
    if (request.method === "PUT") answers.set(request.url, await request.json());
    const { body = "", ...init } = answers.get(request.url) ?? { status: 404 };
    return new Response(JSON.stringify(body), request.method === "PUT" ? {} : init);
  });
}
