import { expect } from "@playwright/test";
import { startIssuers } from "#test/services/issuers.ts";
import { companyVars } from "#test/services/providers.ts";
import { test } from "./fixtures.ts";

test.use({
  async vars({}, provide) {
    const { url, close } = await startIssuers();
    await provide(await companyVars(url));
    close();
  },
});

test("Apple's form post from another site signs up, with the name that it sends once", async ({
  visitor,
}) => {
  await visitor.open("/auth/login");
  await visitor.page.getByRole("button", { name: "Continue with Apple" }).click();
  await visitor.field("Provider email").fill(visitor.email);
  await visitor.page.getByRole("button", { name: "Allow" }).click();
  await visitor.press("Return");
  await visitor.isOnDashboard();
  await visitor.open("/settings/profile");
  await expect(visitor.field("Name")).toHaveValue("Ada Apple");
});

test("a Microsoft address is proved by mail @js", async ({ visitor, server }) => {
  await visitor.open("/auth/login");
  await visitor.page.getByRole("button", { name: "Continue with Microsoft" }).click();
  await visitor.field("Provider email").fill(visitor.email);
  await visitor.page.evaluate(() =>
    document.forms[0].insertAdjacentHTML("beforeend", "<input name=unverified value=yes>"),
  );
  await visitor.press("Allow");
  await visitor.isOn("Check your inbox");
  const find = () => server.query("select text from mailbox where recipient = ?", visitor.email);
  await expect.poll(find).toHaveLength(1);
  await visitor.open(/http\S+/.exec((await find())[0].text)[0]);
  await visitor.press("Create account");
  await visitor.isOnDashboard();
});
