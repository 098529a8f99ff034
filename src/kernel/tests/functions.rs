//! A function's value is by the first equation that matches, so no match may be missed and none made up.

use super::{ARBITRARY, Bench, WORKBENCH, expect};
use crate::kernel::{Frame, Naming, run};
use crate::testing::{from_text, load, sort};

#[test]
fn the_first_equation_that_matches_gives_the_value() {
    Bench::new(&WORKBENCH).expect(
        "
        yes half(8) = 4 ‖ no half(7) = 3 ‖ no half(7) ≠ 3 ‖ yes size(fun x → x + 1) = 4 ‖ no size(1 + 1) = 1
        yes sign(0) = 0 ‖ yes sign(5) = 1 ‖ yes sign(-5) = -1 ‖ yes kind(x + x) = 1 ‖ no kind(2) = 1
        yes same(1, 1) = 1 ‖ yes same(1, 2) = 0 ‖ yes narrow(1) = 1 ‖ no narrow(1 + 1) = narrow(1 + 1)
        yes at(x, [y ↦ 1], [y ↦ 1, x ↦ 2]) = 2 ‖ yes at(x, [y ↦ 1], [x ↦ 2]) = 0
        ",
    );
}

#[test]
fn a_made_up_name_never_shows_in_a_value() {
    Bench::new(&WORKBENCH).given(ARBITRARY).expect(
        "
        yes body(fun x → y) = y ‖ no body(fun x → x) = x ‖ open body(fun x → e) = e ‖ yes body(fun x → k) = k
        yes twice(fun x → x + y) = (fun z → z + y + (z + y)) ‖ yes twice(fun x → e) = (fun x → twice(e))
        yes under(fun x → x, y) = y ‖ yes under(fun x → y, y) = 0 ‖ yes under(1, y) = 0 ‖ yes under(fun x → e, x) = e
        open under(fun x → e, y) = 0 ‖ open under(fun x → y, x1) = 0 ‖ open under(e, y) = 0
        no unused([x ↦ 1]) = z ‖ no unused([z ↦ 1]) = z1
        ",
    );
}

#[test]
fn a_name_that_only_a_condition_speaks_of_is_tried_in_every_way() {
    let table = "
        yes five([y ↦ 5]) = 1 ‖ no five([y ↦ 5]) = 0 ‖ yes five([z ↦ 5]) = 1 ‖ yes five([x ↦ 1, y ↦ 2, z ↦ 3]) = 0
        yes key([x ↦ 1, y ↦ 5]) = y ‖ open five(σ) = 0";
    Bench::new(&WORKBENCH).given("σ").expect(table);
    Bench::new(&WORKBENCH).given("σ").assuming(&["z ∉ fv(σ)", "z ∉ dom(σ)"]).expect("open five(σ) = 0");
}

#[test]
fn each_arrangement_is_tried() {
    Bench::new(&WORKBENCH).expect(
        "
        yes last(A ; B ; 3) = 3 ‖ yes last(A ; 3) = 3 ‖ yes last(1 ; 2 ; A) = 0 ‖ yes last(A + 3) = 0
        yes doubled(A ; B ; A ; B) = 1 ‖ yes doubled(A ; B) = 0
        yes paired(1 & A) = A ‖ yes paired(B & 2) = B ‖ yes paired(A & B) = 0 ‖ yes paired(1 + A) = 0
        yes either(A & B) = either(B & A) ‖ yes either(1 & 7) = either(7 & 1)
        yes redex(1 + 2) = 3 ‖ yes redex(1 + 2 + A) = 3 ‖ yes redex(x + (1 + 2)) = 3 ‖ yes redex(A + (1 + 2)) = 0
        yes redex(1 & 2) = 0 ‖ yes redex((1 + 2) & 3) = 0 ‖ yes mark(x + (1 + 2 + A)) = x + (0 + A)
        yes inside(1 + 2 + A) = 1 ‖ yes inside(A + 1) = 0 ‖ open inside(fun x → x + 1) = 0 ‖ open head(A ; 1) = 0
        yes number({x, 2, y}) = 2 ‖ yes number({x, y}) = 0 ‖ yes rest({x, 2, y}) = {x, y}
        yes lone({2}) = 2 ‖ yes lone({2, 3}) = 0 ‖ yes lone([2 ↦ {x}]) = 2 ‖ yes lone([2 ↦ {x}, 3 ↦ {x}]) = 0
        yes large(1, 7, x) = 7 ‖ yes large(7, 1) = 7 ‖ yes large(1, 2) = 0
        ",
    );
}

#[test]
fn a_narrow_match_that_leaves_groupings_out_records_a_doubt() {
    let mut bench = Bench::new(&WORKBENCH);
    let equations = WORKBENCH.functions.iter().flat_map(|function| &function.equations);
    let call = bench.condition("last(1) = 1").parts()[0].op();
    let (left, _) = equations.into_iter().find(|(left, _)| left.conclusion.op() == call).unwrap();
    for (text, wanted) in [("A ; 3", (true, false)), ("A ; B", (false, false)), ("A ; B ; 3", (false, true))] {
        let term = bench.term(text, sort(&WORKBENCH, "e"));
        let mut frame = Frame::new(left, left.plan(&WORKBENCH.signature).unwrap(), &[term], Naming::Fresh);
        frame.narrow = true;
        let matched = run(&mut bench.kernel, &mut frame).unwrap().is_break();
        assert_eq!((matched, frame.doubt.is_some()), wanted, "{text}");
    }
}

#[test]
fn a_pattern_for_a_set_does_not_match_a_dictionary() {
    Bench::new(&WORKBENCH).expect("no number([2 ↦ {x}]) = 2 ‖ yes number([2 ↦ {x}]) = 0 ‖ yes number({2}) = 2");
}

/// Otherwise `x & 1` would be of the subset or not, as `x` or `1` happened to be stored first.
#[test]
fn a_subset_may_not_depend_on_the_order_in_which_a_term_is_stored() {
    let table = "yes k + e ‖ yes k & k ‖ no k & e ‖ no k + (k & e) ‖ yes u ; u ‖ yes e ; e ‖ no e ; k ‖ no ⟨{k, e}⟩";
    expect(table, |shape| {
        let terms = "e ::= k | e ; e {right} {associative} | e & e {left} {unordered} | e + e {left} | ⟨P⟩";
        match load(&format!("syntax\n  k : integer\n  {terms}\n  P : set of e\n  u ::= k | {shape} {{subset of e}}\n"))
        {
            Ok(_) => "yes",
            Err(errors) if errors[0].message.contains("ordered or grouped") => "no",
            Err(errors) => panic!("{shape}: {}", errors[0].message),
        }
    });
}

#[test]
fn a_match_that_depends_on_an_arbitrary_term_is_open() {
    Bench::new(&WORKBENCH).given(ARBITRARY).expect(
        "
        yes kind(v) = 0 ‖ open kind(e) = 1 ‖ yes kind(e + e) = 1 ‖ open size(e) = 1 ‖ yes size(k) = 1 ‖ open sign(k) = 0
        yes same(e, e) = 1 ‖ open same(e, e2) = 0 ‖ yes same(e + 1, e + 2) = 0 ‖ open narrow(e) = e ‖ yes narrow(v) = v
        open last(1 ; e) = 0 ‖ open last(e) = 0 ‖ open paired(e & A) = 0 ‖ yes paired(e + A) = 0 ‖ open redex(e) = 0
        open number({v}) = 0 ‖ open number(P) = 0 ‖ open large(L) = 0 ‖ open top(Γ) = 0 ‖ open top(x : e) = 0
        yes values({v}) = 1 ‖ open values({e}) = 0 ‖ no values({A}) = 1
        ",
    );
}

#[test]
fn substituting_may_take_an_arbitrary_term_out_of_its_sort() {
    let system = from_text(
        "
syntax
  k : integer
  x : name
  a ::= x | ⟨e⟩
  e ::= x | nil | f(a)
  w ::= a | e
function atom(w) = k
  atom(a) = 1
  atom(w) = 0
",
    );
    Bench::new(&system).given("a").expect("yes atom(a) = 1 ‖ open atom(a[nil/x]) = 1");
}

#[test]
fn only_a_total_function_has_a_value_for_arbitrary_arguments_of_its_sorts() {
    Bench::new(&WORKBENCH).given(ARBITRARY).expect(
        "
        yes size(e) = size(e) ‖ open half(k) = half(k)
        yes weight(v) = weight(v) ‖ open weight(e) = weight(e) ‖ no weight(A) = weight(A)
        ",
    );
}

#[test]
fn a_scheme_is_instantiated_and_generalised_exactly() {
    let system = from_text(
        "
syntax
  k : integer
  a, x : name
  τ ::= int | a | τ + τ {left} {unordered} | τ → τ {right} | τ list | ∀a. τ {binds a in τ} | ⟨R⟩
  R : set of τ
  Γ : list of x : τ
function inst(τ, τ) = k
  inst(τ1, τ2) = 1   if τ1 instantiates to τ2
  inst(τ1, τ2) = 0
function gen(τ, τ, Γ) = k
  gen(τ1, τ2, Γ) = 1   if τ1 generalises τ2 in Γ
  gen(τ1, τ2, Γ) = 0
",
    );
    Bench::new(&system).given("τ").expect(
        "
        yes inst(∀a. a → a, int → int) = 1 ‖ yes inst(∀a. a → a, int → b) = 0 ‖ yes inst(∀a. a list, int → int) = 0
        yes inst(∀a. a → b, b → b) = 1 ‖ yes inst(∀a. a → b, int → int) = 0 ‖ yes inst(∀a. a → b, a → c) = 0
        yes inst(∀a. ∀b. a → b, b → a) = 1 ‖ yes inst(int, int) = 1 ‖ yes inst(a → a, int → int) = 0
        yes inst(a → int, int) = 0 ‖ yes inst(a list, int list) = 0 ‖ yes inst(∀a. a → a, a → int) = 0
        yes inst(∀a. (∀b. a) list, (∀b. c) list) = 1 ‖ yes inst(∀a. (∀b. a) list, (∀b. b) list) = 0
        open inst(∀a. a → a, τ → int) = 0 ‖ open inst(τ, int) = 0
        yes inst(∀a. ⟨{a}⟩, ⟨{int}⟩) = 1 ‖ open inst(∀a. ⟨{a, int}⟩, ⟨{int}⟩) = 0 ‖ open inst(∀a. a + int, c + d) = 0
        yes gen(∀d. ∀e. e → d, a → b, y : c) = 1 ‖ yes gen(∀d. ∀e. d → e, a → a, y : c) = 0
        yes gen(∀b. b → a, a → a, y : c) = 0 ‖ yes gen(∀c. c, c, y : c) = 0 ‖ yes gen(∀a. a, int, y : c) = 0
        yes gen(∀a. int, int, y : c) = 1 ‖ yes gen(∀a. ⟨{a}⟩, ⟨{b}⟩, y : c) = 1 ‖ open gen(∀a. ⟨{a}⟩, ⟨{c}⟩, y : c) = 0
        ",
    );
}
