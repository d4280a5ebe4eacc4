import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { Failure, unlessMissing } from "./errors";
import { tilde } from "./paths";

const MAX_BYTES = 4_000_000;

type Encoding = "utf-8" | "utf-8-bom" | "utf-16le" | "utf-16be";

/** A file's text, with what it takes to write the same bytes back. */
export interface TextFile {
  text: string;
  encoding: Encoding;
}

/** Reads a file that a person edits. Returns null if there is none. */
export function readTextFile(path: string): TextFile | null {
  const stats = unlessMissing(() => statSync(path));
  if (!stats) return null;
  if (!stats.isFile()) throw new Failure("bad_file", `${tilde(path)} is not a regular file.`);
  if (stats.size > MAX_BYTES) throw new Failure("bad_file", `${tilde(path)} is larger than the limit of 4 MB.`);
  const bytes = readFileSync(path);
  const { text, encoding } = decodeText(bytes);
  if (!encode({ text, encoding }).equals(bytes)) {
    const line = text.slice(0, text.indexOf("\ufffd")).split("\n").length;
    throw new Failure("bad_encoding", `${tilde(path)}, line ${line}: this is not valid UTF-8. Save the file as UTF-8.`);
  }
  return { text, encoding };
}

export function decodeText(bytes: Buffer): TextFile {
  const encoding = encodingOf(bytes);
  return { text: new TextDecoder(encoding === "utf-8-bom" ? "utf-8" : encoding).decode(bytes), encoding };
}

function encodingOf(bytes: Buffer): Encoding {
  const mark = bytes.toString("hex", 0, 3);
  if (mark.startsWith("fffe")) return "utf-16le";
  if (mark.startsWith("feff")) return "utf-16be";
  return mark === "efbbbf" ? "utf-8-bom" : "utf-8";
}

function encode({ text, encoding }: TextFile): Buffer {
  if (encoding === "utf-8") return Buffer.from(text);
  const bytes = Buffer.from(`\ufeff${text}`, encoding === "utf-8-bom" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

/** Replaces a file in one step, keeping its mode and owner, and any symlink that points to it. */
export function writeTextFile(path: string, file: TextFile): void {
  const target = linkTarget(path);
  const stats = unlessMissing(() => statSync(target));
  requireWritable(path);
  mkdirSync(dirname(target), { recursive: true, mode: 0o700 });
  const draft = join(dirname(target), `.${basename(target)}.beckon-${process.pid}`);
  try {
    writeFileSync(draft, encode(file), { mode: 0o600, flush: true });
    if (stats && process.getuid?.() === 0) chownSync(draft, stats.uid, stats.gid);
    if (stats) chmodSync(draft, stats.mode & 0o7777);
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** A rename or a removal would succeed on a file that its owner made read-only. */
export function requireWritable(path: string): void {
  if (!isWritable(path)) throw new Failure("read_only", `${tilde(path)} is read-only.`);
}

/** Whether a file can be replaced, or made. Root may write anywhere, so for root the file's mode decides. */
export function isWritable(path: string): boolean {
  const target = linkTarget(path);
  const stats = unlessMissing(() => statSync(target));
  let folder = dirname(target);
  while (!existsSync(folder)) folder = dirname(folder);
  try {
    for (const needed of stats ? [target, folder] : [folder]) accessSync(needed, constants.W_OK);
  } catch {
    return false;
  }
  return !stats || (stats.mode & 0o222) !== 0;
}

/** Returns where a path leads, even if nothing is there yet. */
export function linkTarget(path: string): string {
  const real = unlessMissing(() => realpathSync(path));
  if (real) return real;
  if (!unlessMissing(() => lstatSync(path))?.isSymbolicLink()) return path;
  return linkTarget(resolve(realpathSync(dirname(path)), readlinkSync(path)));
}
