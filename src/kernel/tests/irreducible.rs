//! A term is irreducible only if no rule can apply.

use super::{ARBITRARY, Bench, WORKBENCH};
use crate::testing::{built_in, from_text};

#[test]
fn every_rule_is_tried_in_every_way() {
    Bench::new(&WORKBENCH).expect(
        "
        yes 3 ↛ ‖ no 1 + 2 ↛ ‖ no x + (1 + 2) ↛ ‖ yes A + (1 + 2) ↛ ‖ no 1 + 2 + A ↛ ‖ no (fun x → x) + 1 ↛
        yes fun x → x + 1 ↛ ‖ no fun x → 1 + 1 ↛ ‖ no A & A ↛ ‖ yes A & B ↛ ‖ no 0 ; 1 ; 2 ↛ ‖ yes 1 ; 0 ; 2 ↛
        no ⟨{x, 1, 2}⟩ ↛ ‖ yes ⟨{x, 1}⟩ ↛
        yes 1 ↛ ⇒ ‖ no y ↛ ⇒ ‖ no z ↛ ⇒ ‖ yes fun z → z ↛ ⇒ ‖ no A + (fun z → y) ↛ ⇒
        no 7 + (1 + A) ↛ ↦ ‖ no A + 1 + 7 ↛ ↦ ‖ no 1 + 7 + A + B ↛ ↦ ‖ yes 1 + 2 + A ↛ ↦ ‖ yes 7 + 8 ↛ ↦
        ",
    );
}

#[test]
fn a_step_that_depends_on_an_arbitrary_term_is_open() {
    Bench::new(&WORKBENCH).given(ARBITRARY).expect(
        "
        open e ↛ ‖ open fun x → e ↛ ‖ open e & e2 ↛ ‖ no (fun x → e) + v ↛ ‖ open ⟨P⟩ ↛
        yes k ↛ ⇒ ‖ open e ↛ ⇒ ‖ open k + A ↛ ↦ ‖ yes 1 + 7 ↛ ↦
        ",
    );
    Bench::new(&built_in("lambda")).given("t").expect("open λx. t ↛ ‖ yes λx. t ↛ →v ‖ no λx. x ((λy. y) x) ↛");
}

#[test]
fn an_arbitrary_term_holds_other_names_than_those_assumed_fresh() {
    Bench::new(&WORKBENCH).given("e").assuming(&["z ∉ fv(e)"]).expect("open e ↛ ⇒ ‖ no e + y ↛ ⇒");
}

const AWKWARD: &str = r#"
syntax
  x, y : name
  t ::= a | b | c | x | f(t) | h(t, t) | j(t) | fun x → t {binds x in t}
  C ::= [] | fun x → C {context of t}
relation t → t
  a → t
  ----- Loop
  a → t

  t ▷ t'    t' ≈ t1
  ----------------- Shown
  h(t, t1) → c

  ---------------- Quoted   if x = "main"
  f(fun x → t) → c

  ------------ Capturing
  j(C["main"]) → c
relation t ⇒ t
  ----- Any
  b ⇒ t
judgment t ▷ t
  ------------- Body
  fun x → t ▷ t
judgment t ≈ t
  ----- Same
  t ≈ t
"#;

#[test]
fn what_cannot_be_gone_through_is_open() {
    let system = from_text(AWKWARD);
    Bench::new(&system).expect(
        "
        yes c ↛ ‖ open a ↛ ‖ open b ↛ ⇒
        open h(fun x → x, y) ↛ ‖ yes h(c, y) ↛ ‖ no h(fun x → y, y) ↛ ‖ yes h(fun x → c, y) ↛
        no f(fun x → x) ↛ ‖ yes f(fun x → main) ↛
        no j(main) ↛ ‖ open j(fun x → x) ↛
        ",
    );
    Bench::new(&system).given("t").expect("open h(fun x → t, y) ↛");
}

const CAPTURING: &str = "
syntax
  x, y : name
  t ::= a | b | x | f(t) | t + t {left} | fun x → t {binds x in t}
  C ::= [] | C + t | t + C | fun x → C {context of t}
relation t → t
  -------------- Inside
  C[f(t)] → C[t]

  -------- Abort
  C[b] → a
relation t ⇒ t
  -------- Twice   if x ∈ fv(C[a])
  C[x] ⇒ a
relation t ↦ t
  t ▷ y
  ----------- Shown   if x = y
  f(x) + t ↦ a

  t1 ≈ t2
  ----------- Both
  f(t1 + t2) ↦ a
judgment t ▷ t
  -------- Leaf
  C[x] ▷ x
judgment t ≈ t
  ----------- Swap
  C[a] ≈ C[x]
";

/// A context may capture, so `fun z → z` is `C[y]` too.
#[test]
fn a_context_is_entered_under_a_binder_only_where_the_name_cannot_matter() {
    Bench::new(&from_text(CAPTURING)).expect(
        "
        yes fun x → x + a ↛ ‖ no fun x → f(x) ↛ ‖ no fun x → b ↛
        no y + y ↛ ⇒ ‖ yes y + z ↛ ⇒ ‖ open y + (fun z → z) ↛ ⇒
        no f(y) + y ↛ ↦ ‖ yes f(y) + z ↛ ↦ ‖ open f(y) + (fun z → z) ↛ ↦ ‖ open f((fun y → a) + (fun z → z)) ↛ ↦
        ",
    );
}

const EXPOSING: &str = "
syntax
  x, y : name
  t ::= a | x | f(t, t) | g(t, t) | t + t {left} | fun x → t {binds x in t}
  C ::= [] | fun x → C {context of t}
relation t → t
  t ▷ t1
  ----------- Leaf   if fv(t1) = fv(t2)
  f(t2, t) → a

  t ≈ t1
  ----------- Sum   if fv(t1) = fv(t2)
  g(t2, t) → a
judgment t ▷ t
  -------------- Name
  C[x + a] ▷ x
judgment t ≈ t
  ---------------- Pair
  C[x + a] ≈ x + a
";

/// The answer shows a name that the context binds, and that may be any name.
#[test]
fn a_context_may_bind_the_name_that_a_rule_above_asks_for() {
    Bench::new(&from_text(EXPOSING)).expect(
        "
        no f(y, y + a) ↛ ‖ yes f(y, z + a) ↛ ‖ open f(y, fun z → z + a) ↛
        no g(y, y + a) ↛ ‖ yes g(y, z + a) ↛ ‖ open g(y, fun z → z + a) ↛
        ",
    );
}
