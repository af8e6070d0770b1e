import { Change } from "../../platform/change.ts";
import { Container } from "../../platform/container.ts";
import { sha256 } from "../../platform/crypto.ts";
import { type Limit, Throttle } from "../../platform/throttle.ts";
// Remembers that a user's emailed links were revoked, so that the rate limit lets a new one be sent.

/** Used up while the email rate limit still counts links of this user that were revoked. */
export function linksEnded({ config }: Container, userId: string): Limit {
  return { ...config.throttle.mailPerAddress, key: sha256(`links ended ${userId}`), max: 1 };
}

/** Records that none of the emails counted against the user's rate limit has a valid link. */
export function noteNoLinks(container: Container, change: Change, userId: string): void {
  const throttle = container.get(Throttle);
  throttle.clear(change, [linksEnded(container, userId)]);
  throttle.count(change, [linksEnded(container, userId)]);
}
