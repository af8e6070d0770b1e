import { defineFeature } from "../platform/extensions.ts";
import { jobHandlers } from "../platform/outbox/job.ts";
import { selfTestJob } from "./job.ts";

export const selfTestFeature = defineFeature({ extensions: [jobHandlers.add(selfTestJob)] });
