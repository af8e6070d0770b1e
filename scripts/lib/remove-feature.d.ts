export interface Feature {
  /** Its key in cruz.config.ts. */
  name: string;
  /** One line, for someone who is choosing features. */
  summary: string;
  /** The features that it cannot work without. */
  requires: string[];
  /** Whether a project gets it only by asking. */
  optIn?: boolean;
  /** Under both server/ and app/routes/. */
  folder: string;
  doc: string;
  /** The exports and keys that register it, and its settings in shared sections, such as `quotas.apiKeys`. */
  entries: string[];
  /** Its files elsewhere. */
  paths: string[];
  packages: string[];
  scripts?: string[];
  /** Its credentials for programs, which `users:logout --keys` deletes, or updates with `set`. */
  keys?: { label: string; table: string; set?: string };
  /** What users lose with it. */
  loss?: {
    text: string;
    /** A query that counts them as `n`. */
    count?: string;
    /** For a login method: the condition that `person`, a row of `identities`, can log in with it. */
    logsIn?: string;
  };
}

export function listFiles(root: string, folder: string): string[];
export function listFeatures(root: string): Feature[];
export function removeFeature(
  root: string,
  feature: Feature,
  options: { keepsTables: boolean },
): void;
