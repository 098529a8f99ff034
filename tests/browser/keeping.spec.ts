import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { expect, HENCE, Playground, test } from "./playground";

const PROOF = "use ea\ntheorem mine:\n  2 ⊕ 3 ⇓ 6  by Add\n    2 ⇓ 2  by Cst\n    3 ⇓ 3  by Cst";

test("work survives a reload, and a closed tab", async ({ hence, page, context, address }) => {
  await hence.write(PROOF);
  await hence.editRules("k1 + k2", "k1 * k2");
  await page.reload();
  await expect(hence.verdict).toHaveText("✓ valid, with edited rules");
  await page.close();
  const later = new Playground(await context.newPage());
  await later.page.goto(address);
  await later.tab("Proof");
  await later.expectText(PROOF);
});

test("two tabs do not overwrite each other's work", async ({ hence, context, address }) => {
  await hence.write(PROOF);
  const other = new Playground(await context.newPage());
  await other.page.goto(address);
  await other.expectText(PROOF);
  await other.write(PROOF.replace("mine", "second"));
  await hence.write(PROOF.replace("mine", "first"));
  await hence.button("Gallery").click();
  await expect(hence.dialog.locator(".draft b")).toHaveText(["ea: first", "ea: second"]);
});

test("a link carries the proof and its rules in its fragment", async ({ hence, browser, address }) => {
  await hence.write(PROOF);
  await hence.editRules("k1 + k2", "k1 * k2");
  await hence.button("Share").click();
  const link = await hence.dialog.getByRole("textbox").inputValue();
  expect(link.split("#")[0]).toBe(address);

  const friend = new Playground(await browser.newPage());
  await friend.page.goto(link);
  await friend.expectText(PROOF);
  await expect(friend.verdict).toHaveText("✓ valid, with edited rules");
  await friend.write("use ea\n1 ⇓ 1");
  await friend.page.reload();
  await friend.expectText("use ea\n1 ⇓ 1");
  await friend.page.close();
});

test("a link made by the first version still opens", async ({ hence, page, address }) => {
  const work =
    "eJyrViooys9PU7JSKi1OVUhNjMkzVHjUPlnBSElHKS0zJ7VYyapaKTURLq-bWlQUk6egoKurq-CfkgJiQjXE5CnV6iiVpBblAhUDdRel5iSWZObngXi1AMYoIJA";
  await page.goto(`${address}#work=${work}`);
  await hence.expectText("use ea\n1 ⇓ 2");
  await expect(hence.verdict).toHaveText("✓ valid, with edited rules");
});

test("a link loses no work, and a damaged or huge one is refused", async ({ hence, page, address }) => {
  await hence.write(PROOF);
  const huge = deflateSync(JSON.stringify({ proof: " ".repeat(5_000_000) })).toString("base64url");
  for (const fragment of ["work=eJyrVioo", "proof=%E0%A4%A", `work=${huge}`]) {
    await page.goto("about:blank");
    await page.goto(`${address}#${fragment}`);
    await expect(page.locator("#notice")).toContainText("damaged");
    await hence.expectText(PROOF);
  }
  await page.goto(`${address}#proof=${encodeURIComponent("use ea\n7 ⇓ 7")}`);
  await hence.expectText("use ea\n7 ⇓ 7");
  await hence.button("Gallery").click();
  await hence.button(/^ea: mine/).click();
  await hence.expectText(PROOF);
});

test("the gallery opens the examples of proofs/, and files of this computer", async ({ hence, page }) => {
  await hence.button("Gallery").click();
  await page.getByRole("searchbox").fill("imp/factorial");
  await hence.button(/^factorial/).click();
  await expect(hence.editor).toContainText("use imp");
  await expect(hence.verdict).toContainText("✓ valid");

  await hence.button("Gallery").click();
  const file = (name: string, text: string) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await page
    .locator("input[type=file]")
    .setInputFiles([
      file("a.proof", 'use "course.rules"\r\n1 ⇓ 2  by Odd\r\n'),
      file("course.rules", "use ea\n\n  --- Odd\n  1 ⇓ 2\n"),
    ]);
  await expect(hence.button("1 ⇓ 2, by Odd")).toBeVisible();
  await expect(hence.verdict).toHaveText("✓ valid");
});

test("an exported proof is one that `hence check` reads", async ({ hence, page }, { outputDir }) => {
  await hence.write(PROOF.replace("6", "5"));
  await hence.button("Export").click();
  for (const [format, mark] of Object.entries({
    source: "theorem mine",
    bars: "─── Add",
    bussproofs: "\\BinaryInfC",
  })) {
    await page.getByLabel("Format").selectOption(format);
    await expect.poll(() => page.getByLabel("Exported text").inputValue()).toContain(mark);
    const [download] = await Promise.all([page.waitForEvent("download"), hence.button("Download").click()]);
    const path = `${outputDir}/${download.suggestedFilename()}`;
    await download.saveAs(path);
    expect(execFileSync(HENCE, ["check", "--json", path], { encoding: "utf8" })).toContain('"valid"');
  }
});

test("the rules and a graph are exported", async ({ hence, page }) => {
  await hence.button("Export").click();
  await page.getByLabel("What").selectOption("the rules");
  await page.getByLabel("Format").selectOption("mathpartir");
  await expect(page.getByLabel("Exported text")).toHaveValue(/Rpk/);
  await page.keyboard.press("Escape");
  await hence.tab("Graph");
  const [download] = await Promise.all([page.waitForEvent("download"), hence.button("Download as DOT").click()]);
  expect(readFileSync(await download.path(), "utf8")).toContain("digraph");
});
