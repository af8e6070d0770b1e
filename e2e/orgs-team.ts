import { expect } from "@playwright/test";

/** An organisation of `owner`'s, and ways to bring others in. */
export async function createTeam(owner, newVisitor) {
  const { id: orgId } = await owner.call("org.create", { name: "Acme" });
  /** Gives the invitation's link. */
  async function invite(email, role, sender = owner) {
    await sender.call("invitation.create", { orgId, email, role });
    let link;
    // An earlier email to them has a dead one.
    const find = async () => {
      link = await owner.link("invitations", email);
      return owner.api.invitation.get.query({ token: link.split("/").at(-1) });
    };
    await expect.poll(find).not.toBeNull();
    return link;
  }
  async function add(role) {
    const user = await (await newVisitor()).signUp("Bob Ray");
    await user.call("invitation.accept", {
      token: (await invite(user.email, role)).split("/").at(-1),
    });
    return Object.assign(user, { id: (await user.api.auth.session.query()).user.id });
  }
  return { orgId, invite, add };
}

/** For `expect.poll`: the text of all their emails. */
export const mailTo =
  (server, { email }) =>
  async () =>
    (await server.query("select text from mailbox where recipient = ?", email))
      .map((it) => it.text)
      .join();
