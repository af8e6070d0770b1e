// The extension point for what an intruder could add to an account, such as a passkey.
import type { SQL, SQLWrapper } from "drizzle-orm";
import type { BatchItem } from "drizzle-orm/batch";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import type { AdditionKind } from "./recovery/rules.ts";

/** The condition that picks some of a user's rows. Give it the column that was recorded as `ref`. */
export type Matches = (ref?: SQLWrapper) => SQL | undefined;

export interface Added {
  ref: string;
  /** Names it on a page, so it may quote what a user typed. */
  label: string;
  /** Tells it from others in a security email, so it must not. A provider's name will do. */
  detail?: string;
  createdAt: Date;
}

/**
 * Something that a session can add to an account and that would outlast it, such as a passkey.
 * Once registered here, it is removed by each recovery that recovery-rules.ts lists for its kind.
 */
export interface Addition {
  /** The action under which `WaysIn.add` or `UndoLog.note` records one. */
  action: string;
  /** Its row in the table of rules. The default is `loginMethods`. */
  kind?: AdditionKind;
  /** Deletes the user's rows that match. */
  remove(userId: string, matches: Matches, container: Container): BatchItem<"sqlite">[];
  /** The user's rows that match, for a form that asks which to keep, and for the email after it. */
  list?(userId: string, matches: Matches, container: Container): Promise<Added[]>;
  /** Throws unless `assertion` shows one of the user's, which must still exist at this point of `change`. */
  prove?(change: Change, userId: string, assertion: unknown, container: Container): Promise<void>;
  /** For rows that remember that their maker showed a second factor: forgets it, when two-factor is turned off. */
  forgetSecondFactor?(userId: string, container: Container): BatchItem<"sqlite">;
  /**
   * For a feature that can be left out of the build, and so miss a recovery. Store the user's security stamp in
   * each row, and accept only the current one. This gives the rows that have `from` the new stamp.
   */
  restamp?(userId: string, from: SQL, to: string, container: Container): BatchItem<"sqlite">;
}

export const additions = new ExtensionPoint<Addition>();

export function kindOf(addition: Addition): AdditionKind {
  return addition.kind ?? "loginMethods";
}
