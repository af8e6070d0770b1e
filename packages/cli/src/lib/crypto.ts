import { createHash, randomBytes } from "node:crypto";

export const randomToken = (bytes = 32): string => randomBytes(bytes).toString("hex");

export const sha256 = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex");
