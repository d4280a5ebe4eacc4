// Lists the API's routes, for tests that must cover every one.
import { createApi } from "../../src/api";

/** Gives each router's routes as `METHOD path`. Building a router only registers listeners, so its deps are a dummy. */
export function routeTables() {
  const anything = new Proxy(() => {}, { get: () => anything, apply: () => anything });
  const tableOf = ({ routes }) => [
    ...new Set(routes.filter(({ method }) => method !== "ALL").map(({ method, path }) => `${method} ${path}`)),
  ];
  const { local, plain, tls } = createApi(anything);
  return { local: tableOf(local), plain: tableOf(plain), tls: tableOf(tls) };
}
