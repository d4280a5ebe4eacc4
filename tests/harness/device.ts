// Plays a paired device that calls the API over TCP.

/** A client over TLS. It accepts the certificate as a person would after reading the warning. */
export class TlsClient {
  constructor(link) {
    const url = new URL(link);
    this.origin = url.origin;
    this.code = new URLSearchParams(url.hash.slice(1)).get("pair");
  }

  static async paired(sandbox, name = "Phone", ...flags) {
    const client = new TlsClient((await sandbox.json("pair", ...flags)).url);
    const reply = await client.post("/v1/pair", { code: client.code, name });
    return Object.assign(client, { token: reply.token, id: reply.device.id });
  }

  fetch(route, { headers, ...init } = {}) {
    const authorization = this.token ? { Authorization: `Bearer ${this.token}` } : {};
    const tls = { rejectUnauthorized: false };
    return fetch(this.origin + route, { ...init, headers: { ...authorization, ...headers }, tls, keepalive: false });
  }

  async post(route, body = {}, headers = {}) {
    const reply = await this.fetch(route, { method: "POST", body: JSON.stringify(body), headers });
    return { status: reply.status, ...(await reply.json()) };
  }
}

/** A browser on this computer, which uses the plain listener. */
export class DeskClient extends TlsClient {
  static async paired(sandbox, name = "Browser", invitation = {}) {
    const client = new DeskClient((await sandbox.post("/v1/pairings", { local: true, ...invitation })).url);
    const reply = await client.post("/v1/pair", { code: client.code, name });
    return Object.assign(client, { token: reply.token, id: reply.device.id });
  }
}
