import { createHmac, hkdfSync } from "node:crypto";
import { CompactEncrypt, compactDecrypt } from "jose";
import { type Runtime, Service } from "./container.ts";
import { secretsMatch } from "./crypto.ts";

/** The first key writes; all of them read, so that a secret can be rotated. */
function deriveKeys({ settings }: Runtime) {
  const current = settings.ENCRYPTION_SECRET ?? settings.JWT_SECRET;
  const all = [
    settings.ENCRYPTION_SECRET,
    settings.ENCRYPTION_SECRET_PREVIOUS,
    settings.JWT_SECRET,
    settings.JWT_SECRET_PREVIOUS,
  ].filter((secret) => secret !== undefined);
  const derive = (secret: string, use: string) =>
    new Uint8Array(hkdfSync("sha256", secret, "", use, 32));
  const keysFor = (use: string) => ({
    write: derive(current, use),
    read: all.map((secret) => derive(secret, use)),
  });
  const id = Buffer.from(derive(current, "cruz:id")).toString("hex", 0, 4);
  return { id, sealing: keysFor("cruz:seal"), signing: keysFor("cruz:sign") };
}

function mac(key: Uint8Array, text: string): string {
  return createHmac("sha256", key).update(text).digest("base64url");
}

/** Encrypts and signs what the app stores or hands out for its own later use. */
export class Vault extends Service {
  readonly #keys = this.container.runtime.once(deriveKeys);

  /** Names the key that `seal` uses now. */
  readonly keyId = this.#keys.id;

  /** Encrypts a JSON value. It opens only for the same `purpose`. */
  seal(purpose: string, value: unknown): Promise<string> {
    return new CompactEncrypt(new TextEncoder().encode(JSON.stringify(value ?? null)))
      .setProtectedHeader({ alg: "dir", enc: "A256GCM", typ: purpose })
      .encrypt(this.#keys.sealing.write);
  }

  /** Resolves to undefined for anything that `seal` did not make for this purpose. */
  async open<T>(purpose: string, sealed: string): Promise<T | undefined> {
    for (const key of this.#keys.sealing.read) {
      const opened = await compactDecrypt(sealed, key, { keyManagementAlgorithms: ["dir"] }).catch(
        () => null,
      );
      if (opened?.protectedHeader.typ === purpose) {
        return JSON.parse(new TextDecoder().decode(opened.plaintext)) as T;
      }
    }
    return undefined;
  }

  sign(text: string): string {
    return mac(this.#keys.signing.write, text);
  }

  verify(text: string, signature: string): boolean {
    return this.#keys.signing.read.some((key) => secretsMatch(mac(key, text), signature));
  }
}
