import { expect } from "@playwright/test";
import { test } from "./fixtures.ts";
import { PASSWORD } from "./visitor.ts";

test("two people create, invite, join, change a role, switch and leave", async ({
  user: ann,
  visitor: bob,
}) => {
  const name = `Équipe Юг ${ann.email.slice(0, 4)}`;
  await ann.open("/orgs/new");
  await ann.checkPage();
  await ann.submit({ Name: name }, "Create organisation");
  await ann.isOn(name);
  await ann.open("/orgs/switch");
  await ann.checkPage();
  await ann.follow(name);
  await ann.follow("Members");
  await ann.submit({ Email: bob.email }, "Send invitation");

  await bob.open(await bob.link("invitations"));
  await bob.follow("Create an account");
  await bob.submit({ Password: PASSWORD }, "Create account");
  await bob.checkPage();
  await bob.press("Accept");
  await bob.sees("You have joined.");
  await bob.open(await bob.link("invitations"));
  await bob.follow("See your organisations");
  await expect(bob.page.getByRole("banner")).toContainText(name);

  await ann.follow("Members");
  await ann.field(`Role of ${bob.email}`).selectOption("ADMIN");
  await ann.press(`Save the role of ${bob.email}`);
  await ann.sees("The role is changed.");
  await ann.checkPage();

  for (const [choice, notice] of [
    ["Personal", "your personal account"],
    [name, name],
  ]) {
    await bob.unfold("Switch organisation");
    await bob.press(choice);
    await bob.sees(`You are now in ${notice}.`);
  }
  await bob.sees("admin");
  await bob.unfold("Switch organisation");
  await bob.checkPage();
  await bob.unfold("Switch organisation");
  await bob.follow("Organisation settings");
  await bob.unfold("Leave this organisation");
  await bob.checkPage();
  await bob.press("Yes, leave it");
  await bob.isOnDashboard();
  await bob.open("/orgs/switch");
  await bob.sees("You are not in an organisation yet.");
});

test("the header names the organisation whose page is open", async ({ user }) => {
  const linked = await user.call("org.create", { name: "Юг" });
  await user.call("org.switch", { orgId: (await user.call("org.create", { name: "Home" })).id });
  const switcher = user.page.getByRole("button", { name: "Switch organisation" });
  for (const [path, name] of [
    [`/orgs/${linked.slug}/members`, "Юг"],
    [`/orgs/${linked.id}`, "Юг"],
    ["/dashboard", "Home"],
  ]) {
    await user.open(path);
    await expect(switcher).toContainText(name);
  }
});

test("a link by id opens that organisation, not an older twin whose slug copies the id", async ({
  user,
  server,
}) => {
  const [real, twin] = [
    await user.call("org.create", { name: "Real" }),
    await user.call("org.create", { name: "A twin" }),
  ];
  await server.query("update organizations set slug = ? where id = ?", real.id, twin.id);
  await user.open(`/orgs/${real.id}`);
  await user.isOn("Real");
});

test("an owner searches the members and reads the activity", async ({ user }) => {
  const { id: orgId, slug } = await user.call("org.create", { name: "Acme" });
  await user.call("invitation.create", { orgId, email: "new@example.com", role: "VIEWER" });
  await user.open(`/orgs/${slug}/members`);
  await user.submit({ "Name or email": "nobody" }, "Search");
  await user.sees("No member matches that search.");
  await user.submit({ "Name or email": "ann l" }, "Search");
  await user.sees("Ann Lee");
  await user.checkPage();
  await user.follow("Activity");
  await user.sees(`${user.email} invited new@example.com as viewer`);
  await user.checkPage();
});

test("a user in 200 organisations finds one with the switcher's search", async ({
  user,
  server,
}) => {
  await server.query(
    `with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 200)
    insert into organizations (id, name, slug, created_at)
    select ?1 || n, printf('Firm %03d', n), ?1 || n, 0 from numbers`,
    `firm-${user.email.slice(0, 8)}-`,
  );
  await server.query(
    `insert into memberships (org_id, user_id, role, created_at)
    select o.id, i.id, 'MEMBER', 0 from organizations o, identities i where o.slug like ? and i.email = ?`,
    `firm-${user.email.slice(0, 8)}-%`,
    user.email,
  );
  await user.open("/dashboard");
  await user.unfold("Switch organisation");
  const search = user.page.getByRole("searchbox");
  // The page's HTML carries only the first 25.
  await search.fill("m 187");
  if (user.hasJavaScript) await user.press("Firm 187");
  else {
    await search.press("Enter");
    await expect(user.page).toHaveURL("/orgs/switch?q=m+187");
    await user.press("Switch to Firm 187");
  }
  await user.sees("You are now in Firm 187.");
});

test("logging out of the wrong account leads back to the invitation", async ({
  user,
  newVisitor,
}) => {
  const [invitee, other] = [
    await (await newVisitor()).signUp(),
    await (await newVisitor()).signUp(),
  ];
  const { id: orgId } = await user.call("org.create", { name: "Acme" });
  await user.call("invitation.create", { orgId, email: invitee.email, role: "MEMBER" });
  await other.open(await invitee.link("invitations"));
  await other.press("Log out");
  await expect(other.field("Email")).toHaveValue(invitee.email);
  await other.logIn(invitee.email);
  await other.isOn("Join Acme");
});

test("an owner restores a deleted organisation by the emailed link, or from the list", async ({
  user,
  server,
}) => {
  const { slug } = await user.call("org.create", { name: "Acme <b>" });
  const mail = () =>
    server.query(
      "select text from mailbox where recipient = ? and subject like '%deleted'",
      user.email,
    );
  async function byEmail() {
    await expect.poll(mail).toHaveLength(1);
    await user.open(/http\S+/.exec((await mail())[0].text)[0]);
  }
  for (const findIt of [byEmail, () => user.open("/deleted-orgs")]) {
    await user.open(`/orgs/${slug}/settings`);
    await user.unfold("Delete this organisation");
    await user.press("Yes, delete it");
    await user.isOnDashboard();
    await findIt();
    await user.sees("Will be erased on");
    if (findIt === byEmail) await user.checkPage();
    await user.press("Restore Acme <b>");
    await user.sees("The organisation is restored.");
    await user.isOn("Acme <b>");
  }
});

test("the activity does not show the email that a removed member moves to", async ({
  user,
  newVisitor,
}) => {
  const { id: orgId } = await user.call("org.create", { name: "Acme" });
  const bob = await (await newVisitor()).signUp();
  await user.call("invitation.create", { orgId, email: bob.email, role: "MEMBER" });
  await bob.call("invitation.accept", { token: (await bob.link("invitations")).split("/").at(-1) });
  await user.open(`/orgs/${orgId}/members`);
  await user.unfold(`Remove ${bob.email}`);
  await user.press("Yes, remove them");
  await bob.moveTo(`private-${bob.email}`);
  await user.follow("Activity");
  await user.sees(`${user.email} removed ${bob.email}`);
  await expect(user.page.getByRole("main")).not.toContainText("private-");
});

test("a double click makes one organisation, and the same name sent later makes another", async ({
  user,
}) => {
  // The form as a browser without JavaScript gets it.
  async function draw() {
    const html = await (await user.page.request.get("/orgs/new")).text();
    const _once = /name="_once" value="(.+?)"/.exec(html)[1];
    return (name) => user.page.request.post("/orgs/new", { form: { _once, name } });
  }
  const names = async () =>
    (await (await user.page.request.get("/api/trpc/org.list")).text()).match(/(?<="name":")\w+/g);
  const send = await draw();
  expect((await send(" ")).status()).toBe(400);
  for (const answer of await Promise.all([send("Acme"), send("Acme")]))
    expect(answer.status()).toBe(200);
  expect(await names()).toEqual(["Acme"]);

  await send("Edited");
  await (
    await draw()
  )("Acme");
  expect((await names()).toSorted()).toEqual(["Acme", "Acme", "Edited"]);
  await user.open("/orgs/new");
  await user.submit({ Name: "Last" }, "Create organisation");
  await user.isOn("Last");
});
