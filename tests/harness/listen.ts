// Starts a TCP or TLS server for the length of a test.

/** Listens on a free port of loopback until the sandbox ends, and gives that port. */
export async function listen(sandbox, server) {
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  sandbox.defer(() => void server.close());
  return server.address().port;
}
