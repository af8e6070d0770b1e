import type { Extension } from "../platform/extensions.ts";
import { sweepSteps } from "../platform/sweep.ts";
import { AccountDeletion } from "./deletion.ts";

export const accountFeature: Extension[] = [
  sweepSteps.add((container) => container.get(AccountDeletion).eraseOverdue()),
];
