// What each recovery ends, and each other act that ends access. docs/ownership.md shows the same table, and a test compares the two.

/**
 * - `all`: every one.
 * - `notKept`: every one that is not kept. what-stays.ts decides which are, if the caller does not say.
 * - `later`: those added since the change that is being undone.
 * - `laterAndNotKept`: both of the last two.
 * - `recent`: those that an undo link could still remove.
 */
type Rule = "all" | "notKept" | "later" | "laterAndNotKept" | "recent";

interface Rules extends Partial<Record<CredentialKind, Rule>> {
  /** `sameEmail`: those sent to the account's email, since an intruder may have copied them. */
  undoLinks?: "sameEmail" | "all";
  /** `earlier`: as it was before any recent change. `callers`: that of the request. */
  language?: "earlier" | "callers";
  /** Sessions end unless this is set. */
  sessions?: "none";
  /** Unless this is set, emailed links end, and the security stamp is replaced. */
  links?: "none";
  /** What keys and tokens remember of the second factor that their maker showed. */
  secondFactorProofs?: "all";
}

/** Each type in `credentials` names one: an API key's is `apiKeys`, and a passkey's `twoFactorLogins`. */
export type CredentialKind =
  | "tokens"
  | "setups"
  | "adminInvitations"
  | "invitations"
  | "apiKeys"
  | "loginMethods"
  | "twoFactorLogins"
  | "secondFactors"
  | "memberships";

/** Every recovery also ends sessions, their tokens, emailed links and unfinished logins. */
const ALWAYS = { tokens: "all", setups: "all", adminInvitations: "all" } as const;

const RULES = {
  reset: {
    ...ALWAYS,
    invitations: "notKept",
    apiKeys: "notKept",
    loginMethods: "notKept",
    twoFactorLogins: "notKept",
    undoLinks: "sameEmail",
  },
  undo: {
    ...ALWAYS,
    invitations: "laterAndNotKept",
    apiKeys: "later",
    loginMethods: "later",
    twoFactorLogins: "later",
    secondFactors: "later",
    undoLinks: "sameEmail",
    language: "earlier",
  },
  // Only an import gives an unverified account a second factor, and the inbox alone must not remove it.
  reclaim: {
    ...ALWAYS,
    invitations: "all",
    apiKeys: "all",
    loginMethods: "all",
    twoFactorLogins: "all",
    language: "callers",
  },
  // An intruder can do this one, so it must leave the owner's undo links.
  passwordChange: ALWAYS,
  ban: { ...ALWAYS, invitations: "all", apiKeys: "all" },
  clearSecondFactor: {
    ...ALWAYS,
    invitations: "all",
    apiKeys: "all",
    twoFactorLogins: "all",
    secondFactors: "all",
    undoLinks: "sameEmail",
  },
  restoreEmail: {
    ...ALWAYS,
    invitations: "all",
    apiKeys: "all",
    loginMethods: "all",
    twoFactorLogins: "all",
    undoLinks: "all",
    language: "earlier",
  },
} satisfies Record<string, Rules>;

export type RecoveryCause = keyof typeof RULES;
export const RECOVERY_RULES: Record<RecoveryCause, Rules> = RULES;

/** A stranger may have made an unsettled account, and then all that it has is theirs, however old. */
const IF_UNSETTLED: Partial<Record<Act, Rules>> = {
  reset: { memberships: "notKept" },
  undo: {
    apiKeys: "laterAndNotKept",
    loginMethods: "laterAndNotKept",
    twoFactorLogins: "laterAndNotKept",
    memberships: "notKept",
  },
  reclaim: { secondFactors: "recent", memberships: "all" },
};

/** These lock no intruder out, so each ends less. `endAccess` applies them. */
const OTHER_ACTS = {
  // Keys and tokens would otherwise leave the user logged in.
  endSessions: { tokens: "all", apiKeys: "all", links: "none" },
  secondFactorOn: {},
  // Or a key made under this factor would pass again once someone else turned on theirs.
  secondFactorOff: { secondFactorProofs: "all", sessions: "none", links: "none" },
  // Or a login that began with the old email could still finish.
  emailChange: { sessions: "none" },
  deletion: {},
} satisfies Record<string, Rules>;

export type OtherAct = keyof typeof OTHER_ACTS;
export type Act = RecoveryCause | OtherAct;
const ACTS: Record<Act, Rules> = { ...RULES, ...OTHER_ACTS };

export function rulesFor(act: Act, isUnsettled = false): Rules {
  return { ...ACTS[act], ...(isUnsettled && IF_UNSETTLED[act]) };
}
