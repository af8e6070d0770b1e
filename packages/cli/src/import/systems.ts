import { simplify } from "./columns.ts";

interface System {
  name: string;
  /** Columns that only it has. One is enough. */
  marks: string[];
  /** What it keeps outside its table of users. */
  caution?: string;
}

const SYSTEMS: System[] = [
  { name: "Cruz Starter", marks: ["cruzstarter"] },
  {
    name: "Supabase",
    marks: ["rawusermetadata", "rawappmetadata", "emailconfirmedat", "factortype", "identitydata"],
    caution: "Second factors are in auth.mfa_factors. Add that file, or they are lost.",
  },
  { name: "Clerk", marks: ["primaryemailaddress", "passwordhasher"] },
  { name: "Firebase", marks: ["localid"] },
  {
    name: "Auth0 (hashes)",
    marks: ["passwordsetdate", "identifiers", "tenant"],
    caution: "This file does not say who is blocked. Give the profiles in the same run.",
  },
  {
    name: "Django",
    marks: ["datejoined", "issuperuser"],
    caution: "Second factors are in other tables. Dump those too, or they are lost.",
  },
  { name: "Devise", marks: ["encryptedpassword"] },
  { name: "Rails", marks: ["passworddigest"] },
  { name: "Laravel", marks: ["remembertoken", "emailverifiedat"] },
  { name: "CruzJS", marks: ["emailverificationtoken", "passwordresetexpiry"] },
  { name: "Better Auth", marks: ["banexpires", "twofactorenabled", "accountid", "backupcodes"] },
  { name: "Auth.js", marks: ["provideraccountid"] },
];

export function recognise(columns: string[]): Omit<System, "marks"> {
  const names = columns.map(simplify);
  const has = (name: string) => names.includes(name);
  const marked = SYSTEMS.find(({ marks }) => marks.some(has));
  if (marked) return marked;
  if (has("image") && has("emailverified"))
    return { name: has("updatedat") ? "Better Auth" : "Auth.js" };
  if (has("userid") && has("email") && !has("id"))
    return {
      name: "Auth0",
      caution: "Export the fields blocked and multifactor too, or they are lost.",
    };
  return { name: "a plain table" };
}
