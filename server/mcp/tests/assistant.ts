import { hash } from "node:crypto";

const VERIFIER = "v".repeat(43);
export const CALLBACK = "https://assistant.example/callback";
export const SCOPES = ["profile:read", "profile:write", "org:read", "member:read"];

const withoutBlanks = (fields) =>
  new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined));

/** An app that speaks OAuth and MCP by hand. Each call gives the status and the JSON. */
export class Assistant {
  constructor(app, id?) {
    Object.assign(this, { app, id, http: app.client() });
  }

  async send(path, init) {
    const response = await this.http.fetch(path, { method: "POST", ...init });
    const text = await response.text();
    return {
      status: response.status,
      ...JSON.parse(/^(?:data: )?(\{.*)/m.exec(text)?.[1] ?? "{}"),
    };
  }

  async register(metadata = {}) {
    const body = JSON.stringify({
      client_name: "Helper",
      redirect_uris: [CALLBACK],
      token_endpoint_auth_method: "none",
      ...metadata,
    });
    const client = await this.send("/oauth/register", { body });
    this.id = client.client_id;
    return client;
  }

  query(params = {}) {
    return `?${withoutBlanks({
      response_type: "code",
      client_id: this.id,
      redirect_uri: CALLBACK,
      code_challenge: hash("sha256", VERIFIER, "base64url"),
      code_challenge_method: "S256",
      state: "a b&c",
      ...params,
    })}`;
  }

  /** Gives the code. */
  async authorize({ api }, { scopes = SCOPES, orgId, ...params } = {}) {
    if (!this.id) await this.register();
    const { url } = await api.connectedApp.allow.mutate({
      query: this.query(params),
      scopes,
      orgId,
    });
    return new URL(url).searchParams.get("code");
  }

  form(path, fields, headers?) {
    return this.send(path, { body: withoutBlanks({ client_id: this.id, ...fields }), headers });
  }

  async token(fields, headers?) {
    const answer = await this.form("/oauth/token", fields, headers);
    if (answer.status === 200) this.tokens = answer;
    return answer;
  }

  redeem(code, fields = {}, headers?) {
    const grant_type = "authorization_code";
    return this.token({ grant_type, code, code_verifier: VERIFIER, ...fields }, headers);
  }

  refresh({ refresh_token } = this.tokens, fields = {}) {
    return this.token({ grant_type: "refresh_token", refresh_token, ...fields });
  }

  ask(method, params = {}, token = this.tokens.access_token, headers = {}) {
    return this.send("/mcp", {
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
      headers: {
        Authorization: `Bearer ${token}`,
        Accept: "application/json, text/event-stream",
        "Content-Type": "application/json",
        ...headers,
      },
    });
  }

  /** The tool's result or error, or the HTTP status if it was not reached. */
  async call(name, args = {}, token?) {
    const { status, result } = await this.ask("tools/call", { name, arguments: args }, token);
    return result ? JSON.parse(result.content[0].text) : status;
  }
}

export async function connect(app, user, options?) {
  const assistant = new Assistant(app);
  await assistant.redeem(await assistant.authorize(user, options));
  return assistant;
}

export async function start(app, options?) {
  const ann = await app.signUp({ isVerified: true, name: "Ann" });
  return { app, ann, assistant: await connect(app, ann, options) };
}
