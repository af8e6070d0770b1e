// The ceiling for anything that asks D1 once: no router, no hashing and no checks.
export default {
  async fetch(request, env) {
    const query = env.DB.prepare("select user_id from sessions where token_hash = ?");
    return Response.json(await query.bind(request.headers.get("Authorization")).first());
  },
};
