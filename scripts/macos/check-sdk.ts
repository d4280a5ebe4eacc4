import { exec } from "../lib/exec";
import type { Metadata, Signature } from "./metadata";
import type { Declarations } from "./mini-header";

const C_NUMBER = /^(NS(U?Integer|TimeInterval)|CGFloat|double|int|long|unsigned( long)?|s?size_t|UInt32|OSStatus)$/;

/** How a value is passed. A mistake here compiles and links, and then corrupts a call. */
function kindOfC(type: string, enums: Set<string | undefined>): string {
  if (type === "void" || type === "BOOL") return type === "BOOL" ? "boolean" : type;
  if (C_NUMBER.test(type) || enums.has(type)) return "number";
  return /^NS(Point|Size|Rect|Range)$/.exec(type)?.[1] ?? "pointer";
}

function kindOfScript(type: string): string {
  if (/^(void|boolean|number)$/.test(type)) return type;
  if (type === "interop.Enum") return "number";
  return /^(?:CG|_NS)(Point|Size|Rect|Range)$/.exec(type)?.[1] ?? "pointer";
}

/** Where mini.h disagrees with Apple's metadata. */
export function headerFaults(declared: Declarations, metadata: Metadata): string[] {
  const enumTypes = new Set(declared.enums.map(({ type }) => type));
  const shape = ({ returns, parameters }: Signature, kindOf: (type: string) => string): string =>
    `(${parameters.map(kindOf).join(", ")}) → ${kindOf(returns)}`;

  function compare(name: string, ours: Signature, apples: Signature[]): string[] {
    const written = shape(ours, (type) => kindOfC(type, enumTypes));
    const real = apples.map((signature) => shape(signature, kindOfScript));
    if (real.length === 0) return [`${name} does not exist`];
    return real.includes(written) ? [] : [`${name} is ${real[0]}, not ${written}`];
  }

  const named = [...declared.protocols.filter((name) => name !== "NSObject"), ...declared.constants];
  return [
    ...named.flatMap((name) => (metadata.entry(name) ? [] : `${name} does not exist`)),
    ...declared.classes.flatMap(({ name, parent }) => {
      if (!metadata.entry(name)) return `${name} does not exist`;
      return !parent || metadata.ancestry(name).includes(parent) ? [] : `${name} does not descend from ${parent}`;
    }),
    ...declared.methods.flatMap((method) => {
      const real = metadata.method(method.owner, method.selector, method.isStatic);
      return compare(`${method.isStatic ? "+" : "-"}[${method.owner} ${method.selector}]`, method, real ? [real] : []);
    }),
    ...declared.functions.flatMap((function_) =>
      compare(function_.name, function_, metadata.functions(function_.name)),
    ),
    ...declared.enums.flatMap(({ type, name, value }) => {
      if (!type) return metadata.entry(name) ? [] : `${name} does not exist`;
      const real = metadata.enumValue(type, name);
      return real === value ? [] : `${name} is ${real ?? "not a member of its enum"}, not ${value}`;
    }),
  ];
}

/** Names at the top level of a source file that Apple's headers have too. Only a build with the SDK would trip on them. */
export function nameClashes(source: string, metadata: Metadata): string[] {
  const declarations = source.match(/^\w[^{\n]*/gm)?.join("\n") ?? "";
  const names = [
    ...(declarations.match(/(?<=[ *])\w+(?= =|[([;]|\)\()/g) ?? []),
    ...(source.match(/(?<=^@implementation )\w+/gm) ?? []),
  ];
  return names.filter((name) => metadata.entry(name));
}

/** The library from which a Mach-O file takes each symbol, for all its architectures. */
export async function importsOf(file: string): Promise<Map<string, string>> {
  const listing = await exec(["llvm-nm-19", "-m", "-u", "--arch=all", file]);
  return new Map(
    Array.from(listing.matchAll(/(\S+) \(from (\S+)\)$/gm), ([, symbol = "", library = ""]) => [symbol, library]),
  );
}

/**
 * Symbols that are taken from the wrong library, which links cleanly and fails only on a Mac.
 * `witnesses` are the imports of programs that were built with Apple's SDK, and outrank the metadata,
 * which goes by headers: NSArray is declared in Foundation but lives in CoreFoundation.
 */
export function libraryFaults(
  imports: Map<string, string>,
  witnesses: Map<string, string>[],
  metadata: Metadata,
): string[] {
  return [...imports].flatMap(([symbol, library]) => {
    // The metadata is for Apple silicon. On Intel, a call that returns a struct has a twin of `objc_msgSend`.
    const name = symbol.replace(/^_(OBJC_(META)?CLASS_\$_)?/, "").replace(/(?<=^objc_msgSend)_stret$/, "");
    const framework = metadata.entry(name)?.framework;
    const byHeader = framework === "Runtime" ? (name.startsWith("objc_") ? "libobjc" : "libSystem") : framework;
    const real = witnesses.find((witness) => witness.has(symbol))?.get(symbol) ?? byHeader;
    // Foundation re-exports CoreFoundation, so it can always stand for a symbol that no witness places.
    return real === library ? [] : `${symbol} is in ${real ?? "no known library"}, not ${library}`;
  });
}
