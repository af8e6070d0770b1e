/** An organisation with its verified owner, and ways to bring others in. */
export async function createTeam(app, name = "Acme") {
  const owner = await app.signUp({ isVerified: true });
  const { id: orgId } = await owner.api.org.create.mutate({ name });

  async function invite(email, role = "MEMBER", sender = owner) {
    const { id } = await sender.api.invitation.create.mutate({ orgId, email, role });
    return { invitationId: id, token: await app.linkToken(email, "invitations") };
  }
  async function add(role) {
    const user = await app.signUp();
    await user.api.invitation.accept.mutate(await invite(user.email, role));
    return user;
  }
  return { owner, orgId, invite, add };
}
