import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../lib/root";

// NativeScript publishes Apple's SDK metadata as TypeScript declarations, one file for each framework.
const FOLDER = join(ROOT, "node_modules/@nativescript/macos-node-api/types");
export const FRAMEWORKS = [
  "Runtime",
  "CoreFoundation",
  "Foundation",
  "AppKit",
  "QuartzCore",
  "WebKit",
  "UserNotifications",
  "CoreGraphics",
  "Carbon",
];

export interface Signature {
  returns: string;
  parameters: string[];
}

export interface Entry {
  framework: string;
  parent: string | undefined;
  /** The rest of the declaration's first line, then its members. */
  head: string;
  body: string;
}

export class Metadata {
  readonly #entries = new Map<string, Entry[]>();

  constructor(frameworks = FRAMEWORKS) {
    for (const framework of frameworks) {
      for (const block of readFileSync(join(FOLDER, `${framework}.d.ts`), "utf8").split(/^(?=declare )/m)) {
        const [, name = "", head = "", body = ""] = /^declare \w+ (\w+)(.*)\n?([\s\S]*)/.exec(block) ?? [];
        const parent = /^(?:<.*?>)? extends (\w+)/.exec(head)?.[1];
        this.#entries.set(name, [...(this.#entries.get(name) ?? []), { framework, parent, head, body }]);
      }
    }
  }

  entry(name: string): Entry | undefined {
    return this.#entries.get(name)?.[0];
  }

  /** A class and its superclasses. */
  ancestry(name: string): string[] {
    const parent = this.entry(name)?.parent;
    return [name, ...(parent ? this.ancestry(parent) : [])];
  }

  /** Selector `a:b:` appears as `aB`, and a getter as a property. */
  method(owner: string, selector: string, isStatic: boolean): Signature | undefined {
    const name = selector.replace(/:(\w?)/g, (_colon, letter: string) => letter.toUpperCase());
    const member = new RegExp(`^  ${isStatic ? "static " : ""}(?:readonly )?${name}\\??([<(:].*);$`, "gm");
    const bodies = this.ancestry(owner).flatMap((ancestor) => this.#entries.get(ancestor) ?? []);
    const signatures = bodies.flatMap(({ body }) =>
      Array.from(body.matchAll(member), ([, rest = ""]) => signatureOf(rest)),
    );
    return signatures.find(({ parameters }) => parameters.length === selector.split(":").length - 1);
  }

  /** The value of the member of enum `type` whose name ends `constant`. */
  enumValue(type: string, constant: string): string | undefined {
    const members = Array.from(this.entry(type)?.body.matchAll(/(\w+): (-?\d+)/g) ?? []);
    const matching = members.filter(([, key = ""]) => constant.endsWith(key));
    return matching.sort((a, b) => (b[1]?.length ?? 0) - (a[1]?.length ?? 0))[0]?.[2];
  }

  /** Every declaration of a C function; a system call's arguments also appear under its name. */
  functions(name: string): Signature[] {
    return (this.#entries.get(name) ?? [])
      .filter(({ head }) => head.startsWith("("))
      .map(({ head }) => signatureOf(head));
  }
}

/** Splits `<T>(a: A, b: (c: C) => D): R`, or a property's `: R`, at its top level. */
function signatureOf(declaration: string): Signature {
  let flat = declaration.replace(/;$/, "").replaceAll("=>", "→");
  for (let previous = ""; previous !== flat; ) {
    previous = flat;
    flat = flat.replace(/<[^<>]*>/g, "").replace(/(?<=: )\([^()]*\)/g, "block");
  }
  const [, list, returns = ""] = /^(?:\((.*)\))?: (.*)/.exec(flat) ?? [];
  const parameters = list ? list.split(", ").filter((parameter) => !/^(\.\.\.|this:)/.test(parameter)) : [];
  return { returns, parameters: parameters.map((parameter) => parameter.replace(/^\S+: /, "")) };
}
