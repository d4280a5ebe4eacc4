// The files in which editors list what they have open, as each writes them.
import { Database } from "bun:sqlite";

/** zed-industries/zed: `crates/workspace/src/persistence.rs` and `crates/session`. A closed workspace has an old run's id. */
export function zedWorkspaces(sandbox, { open, closed = [] }, data = "Library/Application Support/Zed") {
  using database = new Database(sandbox.write(`${data}/db/0-stable/db.sqlite`, ""));
  database.run(`CREATE TABLE kv_store (key TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE workspaces (paths TEXT, session_id TEXT, remote_connection_id INTEGER);
    INSERT INTO kv_store VALUES ('session_id', 'now')`);
  const add = (run) => (folders) =>
    database.run("INSERT INTO workspaces VALUES (?, ?, NULL)", [
      folders.map((name) => sandbox.path(name)).join("\n"),
      run,
    ]);
  open.forEach(add("now"));
  closed.forEach(add("earlier"));
}

/** JetBrains/intellij-community: `RecentProjectMetaInfo.kt`. */
export function jetbrainsProjects(
  sandbox,
  { open, closed = [] },
  ide = "Library/Application Support/JetBrains/PyCharm2026.2",
) {
  const entry = (name) => `<entry key="$USER_HOME$/${Bun.escapeHTML(name)}">
      <value>
        <RecentProjectMetaInfo frameTitle="a > b"${open.includes(name) ? ' opened="true"' : ""} projectWorkspaceId="1" />
      </value>
    </entry>`;
  const map = [...closed, ...open].map(entry).join("\n");
  const xml = `<application><component name="RecentProjectsManager"><option name="additionalInfo"><map>${map}</map></option></component></application>`;
  return sandbox.write(`${ide}/options/recentProjects.xml`, xml);
}
