export interface SiteLink {
  /** A path of this site, or any URL. */
  href: string;
  label: string;
}

/** The links of the public header, and of every page's footer. A label may be a message: `m.terms()`. */
export function siteLinks(): { header: SiteLink[]; footer: SiteLink[] } {
  return {
    header: [
      // { href: "/pricing", label: "Pricing" },
    ],
    footer: [
      // { href: "/terms", label: "Terms" },
    ],
  };
}
