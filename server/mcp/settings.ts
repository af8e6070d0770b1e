import { z } from "zod";
import { optIn, positive, section } from "../platform/config/fields.ts";

export const mcpSettings = {
  sections: {
    mcp: section({
      enabled: optIn,
      clientDocuments: z.boolean().default(true),
      appsPerUser: positive.default(25),
      callsPerMinute: positive.default(600),
    }),
  },
};
