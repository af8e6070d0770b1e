import * as fc from "fast-check";
import { expect, test } from "vitest";
import { outcome } from "#test/client.ts";
import { clearStorage } from "#test/storage.ts";
import { moveAddress } from "../../account/tests/changes.ts";
import { start } from "./company.ts";

const step = fc.tuple(
  fc.constantFrom("assert", "assert", "assert", "assert to a victim's browser", "confirm", "move"),
  fc.nat(4),
  fc.constantFrom("1", "2", "email", "id"),
);

test("whatever a provider asserts, it opens only accounts on its domain that it made, reclaimed or was given", async () => {
  async function play(protocol, steps) {
    await clearStorage();
    const { app, acme, orgId } = await start(
      { protocol },
      { config: { throttle: { mailPerAddress: { max: 100 } } } },
    );
    const people = [
      await app.signUp({ email: acme.at("verified"), isVerified: true }),
      await app.signUp({ email: acme.at("unverified") }),
      await app.signUp({ email: "verified@example.com", isVerified: true }),
      await app.signUp({ email: "unverified@example.com" }),
      { email: acme.at("nobody") },
    ];
    const forbidden = new Set([people[0].id, people[2].id, people[3].id]);

    for (const [what, number, kind] of steps) {
      const victim = people[number];
      const person = { email: victim.email, subject: victim[kind] ?? kind };
      if (what === "confirm") {
        const call = acme.link(people[0], { ...person, email: people[0].email });
        if (
          (await outcome(call)) === "OK" &&
          (await people[0].api.sso.listLinks.query()).length > 0
        )
          forbidden.delete(people[0].id);
      } else if (
        what === "move" &&
        !people[0].hasMoved &&
        (await people[0].api.auth.session.query()).user.id === people[0].id
      ) {
        await moveAddress(app, people[0], "moved@example.com");
        people[0].hasMoved = forbidden.add(people[0].id);
      } else {
        if (what !== "assert" && victim.id)
          await outcome(acme.pass(victim.copy(), { ...person, subject: `${person.subject}!` }));
        const attacker = app.client();
        await outcome(acme.pass(attacker, person));
        await outcome(attacker.api.sso.finish.mutate({ orgId, token: "" }));
        const opened = await attacker.api.auth.session.query().catch(() => null);
        expect(forbidden.has(opened?.user.id), `${what} ${JSON.stringify(person)}`).toBe(false);
        expect(opened?.user.email ?? acme.at("x")).toContain(acme.domain);
      }
    }
    await app.settle();
  }
  const sequences = fc.asyncProperty(
    fc.constantFrom("saml", "oidc"),
    fc.array(step, { minLength: 8, maxLength: 12 }),
    play,
  );
  await fc.assert(sequences, { seed: 1, numRuns: 10 });
});
