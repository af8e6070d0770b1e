import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";
import { createTRPCClient, httpLink } from "@trpc/client";
import type { AppRouter } from "#server/router.ts";

export const PASSWORD = "SecurePass1";

// Loading axe takes longer than running it, so it is loaded once for each document.
const AXE = readFileSync("node_modules/axe-core/axe.min.js", "utf8");

/** A person at a browser, who finds things by their role and label. */
export class Visitor {
  email = `${randomUUID().slice(0, 8)}@example.com`;
  /** Add to it the console errors that a test causes on purpose. */
  expectedErrors: RegExp[] = [];
  page: Page;
  hasJavaScript: boolean;
  /** Calls procedures with this browser's cookies, as a `TestApp` user's `api` does. */
  api = createTRPCClient<AppRouter>({
    links: [
      httpLink({
        url: "/api/trpc",
        fetch: async (url, { method, headers, body: data }) =>
          new Response(
            await (await this.page.request.fetch(url, { method, headers, data })).text(),
          ),
      }),
    ],
  });

  constructor(page: Page, hasJavaScript: boolean) {
    this.page = page;
    this.hasJavaScript = hasJavaScript;
  }

  async open(path: string) {
    const response = await this.page.goto(path);
    await this.#waitUntilIdle();
    return response;
  }

  async press(name: string | RegExp) {
    await (await this.#reveal("button", name)).click();
    await this.#waitUntilIdle();
  }

  async follow(name: string | RegExp) {
    await (await this.#reveal("link", name)).click();
    await this.#waitUntilIdle();
  }

  /** Opens or closes a `details` element or a menu. */
  async unfold(summary: string) {
    await this.page.locator("summary, [popovertarget]", { hasText: summary }).click();
  }

  field(label: string) {
    return this.page.getByLabel(label, { exact: true });
  }

  /** Types into fields by their labels, then presses a button. */
  async submit(fields: Record<string, string>, button: string) {
    for (const [label, value] of Object.entries(fields)) await this.field(label).fill(value);
    await this.press(button);
  }

  async sees(text: string | RegExp) {
    await expect(this.page.getByRole("main")).toContainText(text);
  }

  async isOn(heading: string) {
    await expect(this.page.getByRole("heading", { level: 1 })).toHaveText(heading);
  }

  /** By its URL, since what the dashboard shows is yours to change. */
  async isOnDashboard() {
    await expect(this.page).toHaveURL((url) => url.pathname === "/dashboard");
    await this.#waitUntilIdle();
  }

  /** The account menu has the name or email. */
  async isLoggedInAs(who: string) {
    await expect(this.page.getByRole("banner")).toContainText(who);
  }

  /** Calls a mutation with this browser's cookies. */
  async call(procedure: string, data = {}) {
    const response = await this.page.request.post(`/api/trpc/${procedure}`, { data });
    await expect(response).toBeOK();
    return (await response.json()).result.data;
  }

  async signUp(name = "Ann Lee") {
    await this.call("auth.register", { email: this.email, password: PASSWORD, name });
    await this.call("auth.verifyEmail", {
      token: (await this.link("verify-email")).split("/").at(-1),
    });
    return this;
  }

  /** Changes the account's email. `email` stays as the old one, which is sent the undo link. */
  async moveTo(newEmail: string) {
    await this.call("account.changeEmail", { newEmail });
    const token = (await this.link("change-email", newEmail)).split("/").at(-1);
    await this.call("account.confirmEmailChange", { token });
    await expect
      .poll(async () =>
        (await this.page.request.get("/api/dev/emails", { params: { to: this.email } })).text(),
      )
      .toContain("Your email address was changed");
  }

  async logIn(email = this.email, password = PASSWORD) {
    await this.submit({ Email: email, Password: password }, "Log in");
  }

  /** Waits for an email to this person, and gives the text of the newest with that subject. */
  async mail(subject: string): Promise<string> {
    const find = async () =>
      (
        await (
          await this.page.request.get("/api/dev/emails", { params: { to: this.email } })
        ).json()
      ).find((email) => email.subject === subject)?.text;
    await expect.poll(find, { intervals: [50] }).toBeDefined();
    return find();
  }

  /** Waits for mail to `to`, and gives its newest link that has `path` in it. */
  async link(path: string, to = this.email) {
    let link;
    const find = async () => {
      const emails = await (
        await this.page.request.get("/api/dev/emails", { params: { to } })
      ).json();
      link = new RegExp(`http\\S+/${path}/\\w+(\\?[^\\s,]+)?`).exec(
        emails.map((email) => email.text).join(),
      )?.[0];
      return link;
    };
    await expect.poll(find, { intervals: [50] }).toBeDefined();
    return link;
  }

  /** Runs axe in light at 1280 px and in dark at 360 px. Set SCREENSHOTS to a folder to keep those, and the other two. */
  async checkPage() {
    if (!this.hasJavaScript) return;
    const { page } = this;
    for (const [colorScheme, width] of [
      ...(process.env.SCREENSHOTS
        ? [
            ["light", 360],
            ["dark", 1280],
          ]
        : []),
      ["dark", 360],
      ["light", 1280],
    ]) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 720 });
      const axeSource = (await page.evaluate(() => "axe" in window)) ? "0" : AXE;
      const { violations } = await new AxeBuilder({ page, axeSource })
        .exclude("iframe")
        .setLegacyMode()
        .analyze();
      expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
        width,
      );
      if (process.env.SCREENSHOTS) {
        const name = (await page.title()).replace(/ ·.*/, "").replace(/\W+/g, "-");
        await page.screenshot({
          path: `${process.env.SCREENSHOTS}/${name}-${colorScheme}-${width}.png`,
          fullPage: true,
          caret: "initial",
        });
      }
    }
  }

  /** Finds a control, and opens the menu that it is in if it must. */
  async #reveal(role: "button" | "link", name: string | RegExp) {
    const options = { name, exact: true };
    const control = this.page.getByRole(role, options).first();
    const menu = this.page
      .locator("[popover]", { has: this.page.getByRole(role, { ...options, includeHidden: true }) })
      .first();
    await control.or(menu).first().waitFor({ state: "attached" });
    if ((await control.count()) === 0 && (await menu.count()) > 0)
      await this.page.locator(`[popovertarget="${await menu.getAttribute("id")}"]`).click();
    return control;
  }

  async #waitUntilIdle() {
    await this.page.waitForLoadState();
    if (!this.hasJavaScript) return;
    // Just after a click, React has yet to draw that the page is busy. A new document ends the wait too.
    await this.page
      .evaluate(() => new Promise((resolve) => requestIdleCallback(resolve, { timeout: 1000 })))
      .catch(() => {});
    await this.page.locator("body[data-state=idle]").waitFor({ state: "attached" });
  }
}
