import { m } from "#messages/oauth/en.ts";
import { formatDuration } from "#messages/words.ts";
import { EmailTokens } from "../auth/links/tokens.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { secretsMatch, sha256 } from "../platform/crypto.ts";
import { Mailer } from "../platform/email/email.ts";
import { Throttle } from "../platform/throttle.ts";
import { invalidFlow } from "./errors.ts";
import type { PendingSignUp } from "./flow.ts";
import type { Provider } from "./providers.ts";

const PURPOSE = "provider-address";
export const PROOF_SECONDS = 30 * 60;

/** Proves by our own message an email that a provider did not vouch for. */
export class AddressProof extends Service {
  readonly #tokens = this.container.get(EmailTokens);

  /** Mails a link, and gives what the browser must keep to use it. */
  async send({ id, name }: Provider, email: string): Promise<Partial<PendingSignUp>> {
    const change = new Change(this.container);
    this.container.get(Throttle).take(change, this.#tokens.limits(PURPOSE, email));
    const token = this.#tokens.issue(change, PURPOSE, { email }, PROOF_SECONDS);
    this.container.get(Mailer).send(change, { email }, () => ({
      subject: m.confirmAddress(),
      paragraphs: [m.proofBody({ provider: name })],
      action: { label: m.confirmAddressButton(), path: `/auth/oauth/${id}/finish/${token}` },
      footnote: m.proofFootnote({ duration: formatDuration(PROOF_SECONDS / 60, "minute") }),
    }));
    await change.commit();
    return {
      linkHash: sha256(token),
      expiresAt: this.container.inSeconds(PROOF_SECONDS).getTime(),
    };
  }

  /** A Change that uses up the link. In another browser it is worthless: its reader may not be who logged in at the provider. */
  spend(pending: PendingSignUp, token: string): Change {
    if (!secretsMatch(pending.linkHash ?? "", sha256(token))) throw invalidFlow();
    const change = new Change(this.container);
    this.#tokens.spend(change, PURPOSE, token);
    return change;
  }
}
