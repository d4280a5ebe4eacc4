import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { Failure, messageOf, unlessMissing } from "../system/errors";
import { tilde } from "../system/paths";
import { readTextFile } from "../system/text-file";

const DAY_MS = 86_400_000;
/** Apple refuses a certificate that lasts longer. */
const LIFE_DAYS = 825;
/** A certificate is renewed when it has this long left. */
const RENEW_DAYS = 30;
const NAMES_KEPT = 12;

export interface TlsIdentity {
  cert: string;
  key: string;
  /** The SHA-256 fingerprint, as browsers show it. */
  fingerprint: string;
}

/** Reads a certificate and its key from PEM text, and throws unless they belong together. One text may hold both. */
export function identityFrom(certText: string, keyText: string): TlsIdentity {
  const cert = certText.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g)?.join("\n");
  const key = /-----BEGIN ([A-Z ]*PRIVATE KEY)-----[^-]+-----END \1-----/.exec(keyText)?.[0];
  if (!cert || !key) throw new Error(`no PEM ${cert ? "private key" : "certificate"} was found`);
  // This file loads `node:crypto` and `node:net` only where it uses them, because they would cost the idle daemon memory.
  const { createPrivateKey, X509Certificate } = process.getBuiltinModule("node:crypto");
  const parsed = new X509Certificate(cert);
  if (!parsed.checkPrivateKey(createPrivateKey(key))) throw new Error("the key is not the certificate's");
  return { cert, key, fingerprint: parsed.fingerprint256 };
}

export function usersIdentity(certFile: string, keyFile: string): TlsIdentity {
  try {
    return identityFrom(pemIn(certFile), pemIn(keyFile));
  } catch (error) {
    throw new Failure("certificate", `Cannot use remote.certificate and remote.key: ${messageOf(error)}.`);
  }
}

function pemIn(path: string): string {
  const file = readTextFile(path);
  if (!file) throw new Error(`there is no ${tilde(path)}`);
  return file.text.replace(/\r\n?/g, "\n");
}

/**
 * Returns this machine's self-signed certificate. A new one makes browsers warn again, so it also keeps the names of
 * the old one.
 */
export async function ownIdentity(file: string, names: string[]): Promise<TlsIdentity> {
  const stored = storedIdentity(file);
  const { X509Certificate } = process.getBuiltinModule("node:crypto");
  const parsed = stored && new X509Certificate(stored.cert);
  const known = parsed?.subjectAltName?.split(", ").map((name) => name.slice(name.indexOf(":") + 1)) ?? [];
  const fresh = parsed && Date.parse(parsed.validTo) - Date.now() > RENEW_DAYS * DAY_MS;
  if (stored && fresh && names.every((name) => known.includes(name))) return stored;

  const pem = await issue([...new Set([...names, ...known])].slice(0, NAMES_KEPT));
  writeFileSync(`${file}.part`, pem, { mode: 0o600 });
  renameSync(`${file}.part`, file);
  return identityFrom(pem, pem);
}

function storedIdentity(file: string): TlsIdentity | null {
  const pem = unlessMissing(() => readFileSync(file, "utf8")) ?? "";
  try {
    return identityFrom(pem, pem);
  } catch {
    return null;
  }
}

async function issue(names: string[]): Promise<string> {
  const { isIP } = process.getBuiltinModule("node:net");
  await import("reflect-metadata");
  const x509 = await import("@peculiar/x509");
  const algorithm = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
  const keys = await crypto.subtle.generateKey(algorithm, true, ["sign", "verify"]);
  const start = Date.now() - DAY_MS;
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    name: "CN=Beckon",
    notBefore: new Date(start),
    notAfter: new Date(start + (LIFE_DAYS - 1) * DAY_MS),
    signingAlgorithm: algorithm,
    keys,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension(names.map((value) => ({ type: isIP(value) ? "ip" : "dns", value }))),
    ],
  });
  const key = x509.PemConverter.encode(await crypto.subtle.exportKey("pkcs8", keys.privateKey), "PRIVATE KEY");
  return `${certificate.toString("pem")}\n${key}\n`;
}
