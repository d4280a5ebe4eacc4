import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const WEB = join(import.meta.dir, "../web");
const ENTRIES = ["app.tsx", "worker.ts", "style.css", "desk.css"];

/** Bundles and compresses the files of the page, and returns them by name. It runs at build time, as a macro. */
export function packPage(): Record<string, { type: string; gzipped: string }> {
  const folder = mkdtempSync(join(tmpdir(), "beckon-page-"));
  try {
    // The build runs in another process, since a macro cannot start the bundler that is waiting for it.
    const command = [process.execPath, "build", ...ENTRIES, "--production", "--splitting", "--outdir", folder];
    const built = Bun.spawnSync(command, { cwd: WEB });
    if (!built.success) throw new Error(built.stderr.toString());
    cpSync(join(WEB, "static"), folder, { recursive: true });
    const packed = (name: string): { type: string; gzipped: string } => ({
      type: Bun.file(name).type,
      gzipped: Bun.gzipSync(readFileSync(join(folder, name)), { level: 9 }).toBase64(),
    });
    return Object.fromEntries(
      readdirSync(folder)
        .sort()
        .map((name) => [name, packed(name)]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
