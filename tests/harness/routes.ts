import { createApi } from "../../src/api";

/** The routers' own tables, as `METHOD path`. Building them only registers listeners, which this stand-in ignores. */
export function routeTables() {
  const anything = new Proxy(() => {}, { get: () => anything, apply: () => anything });
  const tableOf = ({ routes }) => [
    ...new Set(routes.filter(({ method }) => method !== "ALL").map(({ method, path }) => `${method} ${path}`)),
  ];
  const { local, tls } = createApi(anything);
  return { local: tableOf(local), tls: tableOf(tls) };
}
