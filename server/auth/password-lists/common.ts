// Checks a password against a list of the commonest ones, with no network call.

/**
 * The list is zxcvbn-ts's, from Mark Burnett's public-domain corpus, and is in lower case. The build
 * keeps only the entries of 8 characters or more, since no policy allows fewer.
 */
export async function isCommon(password: string): Promise<boolean> {
  const { default: list } = await import("@zxcvbn-ts/language-common/src/passwords.json");
  const lower = password.normalize("NFKC").toLowerCase();
  // A "!" at the end is the first thing that an attacker adds.
  return list.includes(lower) || list.includes(lower.replace(/(?<=.{8})[^\p{L}\p{N}]+$/u, ""));
}
