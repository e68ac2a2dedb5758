// The lessons, the diagram and the try-it-yourself panel.
import assert from "node:assert/strict";
import { click, eventually, fact, number, open, pageTest, site } from "./harness.mjs";

pageTest("every step of every lesson gives an answer with live figures", async (page) => {
  await page.goto(`${site.url}#view=lessons`);
  const links = page.locator("main li a");
  await links.first().waitFor();
  const questions = await links.allInnerTexts();
  assert.equal(await page.getByRole("heading", { name: /^\d\. / }).count(), 5);
  await links.first().click();
  for (const question of questions) {
    await page.getByRole("heading", { name: question, exact: true }).waitFor();
    await page.getByText("Show the answer").click();
    await page
      .locator(".answer")
      .filter({ hasText: /\d\.\d/ })
      .waitFor();
    assert.doesNotMatch(await page.locator(".answer").innerText(), /NaN|–\s|inf/);
    if (process.env.SHOW_ANSWERS) console.log(question, await page.locator(".answer").innerText());
    if (question !== questions.at(-1)) await page.getByRole("link", { name: /^Next/ }).click();
  }
  await page.reload();
  await page.getByRole("heading", { name: questions.at(-1) }).waitFor();
});

pageTest("the diagram shows the selected dispatch, by pointer and by keys", async (page) => {
  await open(page, "#preset=wind-solar-hydro&algorithm=refined&panel=network");
  await click(page, "Cheapest");
  await eventually(async () => assert.match(await page.locator(".sheet .plant").first().textContent(), /139\.8 MW/));
  for (const [kind, count] of [
    ["bus", 30],
    ["branch", 41],
    ["plant", 6],
  ])
    assert.equal(await page.locator(`.sheet .${kind}`).count(), count);
  assert.ok((await page.locator(".sheet .flag.binding").count()) > 0);
  const detail = page.locator(".diagram .finding");
  await page.locator(".sheet .bus").nth(2).hover();
  assert.match(await detail.innerText(), /^Bus 3: 1\.0500 p\.u\..*At its limit/);
  await page.locator(".sheet").press("ArrowRight");
  assert.match(await detail.innerText(), /^Bus 4/);
  await page.locator(".sheet .branch").first().locator(".arrow").hover();
  const flow = await detail.innerText();
  assert.match(flow, /MW from bus 1 to bus 2.*of its 130 MVA/);
  await page.locator(".front canvas").press("End");
  await eventually(async () => assert.notEqual(await detail.innerText(), flow));
});

pageTest("a dispatch can be changed by hand, and a branch switched off", async (page) => {
  await open(page, "#preset=wind-solar-hydro&panel=try");
  const panel = page.locator(".details");
  await panel.getByText("no point of the front beats it").waitFor();
  const cost = await number(fact(page, "Cost", ".details"));
  await page.getByLabel("Thermal 2 output").fill("60");
  await panel.getByText(/prohibited zone 55–65 MW holds its output of 60 MW/).waitFor();
  await click(page, "Back to the selected dispatch");
  await page.getByLabel("Solar + hydro output").fill("19");
  await panel.getByText(/the front has a point with 0\.\d\d \$\/h less cost/).waitFor();
  assert.ok((await number(fact(page, "Cost", ".details"))) > cost);
  assert.match(await page.locator(".front canvas").getAttribute("aria-label"), /Your dispatch/);
  await page.getByLabel("Thermal 1 voltage").fill("0.96");
  await panel.getByText(/Thermal 1 reactive output is -\d+/).waitFor();
  await click(page, "Back to the selected dispatch");

  await page.getByLabel("Switch a branch off").selectOption({ label: "1–2" });
  await panel.locator(".branch.open").waitFor();
  await click(page, "Restore 1–2");
  await page.getByLabel("Switch a branch off").selectOption({ label: "25–26" });
  assert.match(await panel.getByRole("alert").innerText(), /island of bus 26/);
});
