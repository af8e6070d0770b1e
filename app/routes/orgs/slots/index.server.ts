import { returnPath } from "#app/lib/redirects.ts";
import type { ServerSlots } from "#app/lib/slots.server.ts";
import { findOrgAt } from "../org-path.ts";

const ORGS_IN_PAGE = 25;

export default FEATURES.organizations &&
  ({
    shortenSession({ organizations: all }, url) {
      if (all.length <= ORGS_IN_PAGE) return undefined;
      const named = [url.pathname, returnPath(url.searchParams)].map((it) => findOrgAt(all, it));
      const organizations = all.filter(
        (it, at) => at < ORGS_IN_PAGE || it.isCurrent || named.includes(it),
      );
      return { organizations };
    },
  } satisfies ServerSlots);
