import { expect, test } from "./playground";

test("the rules are shown, and editing them changes the verdict", async ({ hence }) => {
  await hence.write("use ea\n2 ⊕ 3 ⇓ 6  by Add\n  2 ⇓ 2\n  3 ⇓ 3");
  await expect(hence.verdict).toHaveText("✗ invalid");
  const rules = await hence.tab("Rules");
  await rules.getByTitle("Edit Add").click();
  await expect(hence.ruleEditor).toBeFocused();
  await hence.editRules("k1 + k2", "k1 * k2");
  await expect(hence.verdict).toHaveText("✓ valid, with edited rules");
  await expect(rules.getByTitle("Edit Add")).toContainText("k1 × k2");
  await hence.button("Restore the original").click();
  await expect(hence.verdict).toHaveText("✗ invalid");
});

test("an imported file can be edited, and its mistakes are marked in it", async ({ hence, page }) => {
  await hence.write("use ea-par\n1 ⇓ 1");
  await hence.tab("Rule file");
  await page.getByRole("combobox", { name: "Rule file to edit" }).selectOption("ea");
  await hence.editRules("a2 ⇓ k2", "a2 ⇓ q");
  await expect(hence.verdict).toContainText("unreadable");
  await hence.tab("Proof");
  await hence.messages.getByRole("button", { name: /^ea \d+$/ }).click();
  await expect(hence.ruleEditor.locator(".mark-error")).toHaveText("q");
});

test("a graph grows by clicking, and its diamond is marked", async ({ hence }) => {
  await hence.write("use lambda\n");
  const graph = await hence.drawGraph("(λx. x) a ((λy. y) b)");
  await expect(graph.locator(".node")).toHaveCount(3);
  await expect(graph).toContainText("confluent: undecided");
  await hence.button("Expand a ((λy. y) b)").click();
  await expect(graph.locator(".node")).toHaveCount(4);
  await expect(graph.locator(".shade")).toHaveCount(0);
  await hence.button("Expand (λx. x) a b").click();
  await expect(graph.locator(".shade.diamond")).toHaveCount(1);
  await expect(graph).toContainText("✓ confluent");
  await hence.button(/a diamond$/).click();
  await expect(graph.locator(".edge.peak")).toHaveCount(2);
  await expect(graph.locator(".edge.valley")).toHaveCount(2);

  await hence.button("Step to a b").first().press("Enter");
  await expect(graph.locator(".details")).toContainText("by β");
  await hence.button(/^a b, normal form/).click();
  await hence.button("Write its 2 steps into the proof").click();
  await expect(hence.verdict).toHaveText("✓ valid");
});

test("a relation that is not confluent is told from one that is locally so", async ({ hence }) => {
  await hence.write("use ars\n");
  const graph = await hence.drawGraph("b");
  await hence.button("Expand all").click();
  await expect(graph).toContainText("✓ locally confluent");
  await expect(graph).toContainText("✗ not confluent");
  await hence.button(/never closes$/).click();
  await expect(graph.locator(".shade.apart")).toHaveCount(1);
});

test("an endless graph stops at a limit and claims nothing, and a bad term gets a message", async ({ hence }) => {
  await hence.write("use while\n");
  const graph = await hence.drawGraph("⟨while true do x := x + 1, [x ↦ 0]⟩");
  await hence.button("Expand all").click();
  await expect(graph).toContainText("hence graph");
  await expect(graph).toContainText("terminating: undecided");
  await hence.drawGraph("⟨skip,");
  await expect(graph.getByRole("alert")).toContainText("expected");
});

test("Hoare conditions are listed, a false one with its counterexample", async ({ hence }) => {
  const program = (before: string): string =>
    `use hoare\nprogram count:\n  { ${before} }\n  i := 0;\n  { i ≤ n }\n  while i < n do (\n    i := i + 1\n  )\n  { i = n }`;
  await hence.write(program("n ≥ 0"));
  const conditions = await hence.tab("Conditions");
  await expect(conditions).toContainText("3 of 3 conditions proved");
  await hence.write(program("n ≥ -1"));
  const failed = conditions.locator(".card", { hasText: "invalid" });
  await expect(failed.locator(".bindings")).toContainText(/n = [-−]1/);
  await failed.getByRole("button").click();
  await expect(hence.editor.locator(".cm-activeLine")).toContainText("{ i ≤ n }");
});

test("a false property gets a counterexample whose evidence checks", async ({ hence }) => {
  await hence.write("use ea-par\n");
  const card = (await hence.tab("Counterexamples")).getByRole("listitem", { name: "deterministic" });
  await hence.button("Search deterministic").click();
  await expect(card).toContainText("✗ refuted");
  await expect(card.locator(".bindings li")).toHaveCount(3);
  await expect(card.locator("svg .node").first()).toBeVisible();
  await hence.button("Open the evidence as a proof").click();
  await expect(hence.verdict).toHaveText("✓ valid");
});

test("a property survives, and falls once a rule is changed", async ({ hence }) => {
  await hence.write("use ea\n");
  const view = await hence.tab("Counterexamples");
  const card = view.getByRole("listitem", { name: "deterministic" });
  await hence.button("Search deterministic").click();
  await expect(card).toContainText("no counterexample found");
  await hence.editRules("⊕ k → a1' ⊕ k", "⊕ a → a1' ⊕ a");
  await expect(card).not.toContainText("no counterexample found");
  await hence.button("Search deterministic").click();
  await expect(card).toContainText("✗ refuted");

  await view.getByRole("textbox").pressSequentially("a ==> k ===> k < 5");
  await expect(view.getByRole("textbox")).toHaveValue("a ⇓ k ===> k < 5");
  await hence.button("Try").click();
  await expect(view.getByRole("listitem", { name: "Your property" })).toContainText("✗ refuted");
});
