// Says when background work needs the owner: jobs have run out of tries, or mail keeps failing.
import { sql } from "drizzle-orm";

/** With the backoff, an email has then been failing for over two minutes. */
const EMAIL_TRIES = 5;

export interface JobAlarm {
  hasFailedJobs: boolean;
  isMailFailing: boolean;
}

export function startsMailAlarm(job: { name: string; attempts: number }): boolean {
  return job.name === "email.send" && job.attempts === EMAIL_TRIES;
}

/** The subqueries of a `JobAlarm`. The admin's pages and `npm run doctor` both read them. */
export const alarmColumns = {
  hasFailedJobs: sql`exists (select 1 from jobs where run_at is null)`.mapWith(Boolean),
  isMailFailing:
    sql`exists (select 1 from jobs where name = 'email.send' and attempts >= ${EMAIL_TRIES}
    and last_error is not null and run_at is not null)`.mapWith(Boolean),
};
