import { join } from "node:path";

/** Bundles a plugin from `hooks/` into one module. It is a macro, and so runs at build time. */
export function packPlugin(name: string): string {
  const command = [process.execPath, "build", `${name}.ts`, "--target", "node"];
  const built = Bun.spawnSync(command, { cwd: join(import.meta.dir, "../../../hooks") });
  if (!built.success) throw new Error(built.stderr.toString());
  return built.stdout.toString();
}
