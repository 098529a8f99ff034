//! Arithmetic, names and collections in conditions.

use super::{ARBITRARY, Bench, WORKBENCH, word};
use crate::kernel::Refusal;
use crate::term::Builtin;
use crate::testing::sort;

#[test]
fn integers_are_computed_and_an_undefined_part_makes_a_condition_false() {
    Bench::new(&WORKBENCH).expect(
        "
        yes 3 - 5 × 2 = -7  ‖ no 3 - 5 × 2 = -4 ‖ yes -(1 + 2) = -3 ‖ no -(1 + 2) = 3
        yes -7 / 2 = -4     ‖ no -7 / 2 = -3    ‖ yes -7 % 2 = 1    ‖ no -7 % 2 = -1  ‖ yes 7 / -2 = -3
        yes 2 ^ 3 ^ 2 = 512 ‖ yes -2 ^ 2 = -4   ‖ yes 0 ^ 0 = 1     ‖ no 2 ^ -1 = 0
        no 1 / 0 = 0        ‖ no 1 / 0 ≠ 0      ‖ no 1 % 0 = 1 % 0  ‖ yes not 1 / 0 = 0
        yes 2 ^ 64 > 0      ‖ no 2 ^ 64 = 0     ‖ yes 9223372036854775807 + 1 > 0
        yes 1 < 2 ‖ no 2 < 2 ‖ yes 2 ≤ 2 ‖ no 3 ≤ 2 ‖ yes 3 > 2 ‖ no 2 > 2 ‖ yes 2 ≥ 2 ‖ no 1 ≥ 2 ‖ yes 1 ≠ 2 ‖ no 1 ≠ 1
        yes 1 = 1 and 2 = 2 ‖ no 1 = 1 and 1 = 2 ‖ no 1 = 2 and 1 = 1
        yes 1 = 2 or 1 = 1  ‖ yes 1 = 1 or 1 = 2 ‖ no 1 = 2 or 1 = 3
        yes tt = (1 < 2)    ‖ no ff = (1 < 2)    ‖ yes ff = (2 < 1)
        ",
    );
}

#[test]
fn names_are_bound_and_never_captured() {
    Bench::new(&WORKBENCH).expect(
        "
        yes (fun x → x) = (fun y → y)         ‖ no (fun x → y) = (fun y → y)
        yes (fun y → x)[y/x] = (fun z → y)    ‖ no (fun y → x)[y/x] = (fun y → y)
        yes (fun x → x)[1/x] = (fun x → x)    ‖ no (fun x → x)[1/x] = (fun x → 1)
        yes x ∈ fv(fun y → x)                 ‖ no y ∈ fv(fun y → y)     ‖ yes y ∉ fv(fun y → y)
        yes fv(x + (fun y → y + z)) = {x, z}  ‖ no fv(x + y) = {x}
        yes next(x, y) = x                    ‖ no next(x, x) = x
        yes ((1 ; 2) ; 3) = (1 ; 2 ; 3)       ‖ yes 1 & x = x & 1        ‖ no 1 + x = x + 1
        ",
    );
}

#[test]
fn collections_are_computed() {
    Bench::new(&WORKBENCH).expect(
        "
        yes {1} ∪ {1, 2} = {2, 1}  ‖ no {1} ∪ {2} = {2}          ‖ no {1} ∪ {2} = {1}
        yes {1} ⊎ {2} = {2, 1}     ‖ no {1} ⊎ {1, 2} = {2, 1}    ‖ no {1} ⊎ {1} ≠ {2}
        yes {1, 2} ∖ {2, 3} = {1}  ‖ no {1, 2} ∖ {2} = {1, 2}
        yes 2 ∈ {1, 2}             ‖ no 3 ∈ {1, 2}               ‖ yes 3 ∉ {1, 2}
        yes {1} ⊆ {1, 2}           ‖ no {1, 2} ⊆ {1}             ‖ no {1, 2} ⊆ {2}
        yes 3 ∈ (3, 2, 1)          ‖ yes 1 ∈ (3, 2, 1)           ‖ no 4 ∈ (3, 2, 1)
        yes (x : 1, x : 2)(x) = 2  ‖ no (x : 1, x : 2)(x) = 1    ‖ yes (x : 1, y : 2)(x) = 1  ‖ no y : 1 ∈ x : 1
        yes dom(x : 1, y : 2) = {x, y} ‖ yes x ∈ dom(x : 1)      ‖ no y ∈ dom(x : 1)
        yes [x ↦ A](x) = A         ‖ no [x ↦ A](y) = A           ‖ no [x ↦ A](y) ≠ A
        yes [x ↦ A][x ↦ B](x) = B  ‖ no [x ↦ A][x ↦ B](x) = A    ‖ yes [x ↦ A][y ↦ B](x) = A
        yes dom([x ↦ A, y ↦ B]) = {x, y} ‖ no [x ↦ A, x ↦ A](x) = A ‖ no [x ↦ A][x ↦ B, x ↦ B](x) = B
        ",
    );
}

#[test]
fn a_total_dictionary_has_every_key_and_no_domain() {
    Bench::new(&WORKBENCH).given("m k x1").expect(
        "
        yes m(x) = m(x)      ‖ open m(x) = 0          ‖ yes m(x1) = m(x1)
        yes m[x ↦ m(x)] = m  ‖ open m[x ↦ 0] = m      ‖ yes m[x ↦ 2](y) = m(y)  ‖ open m[x ↦ 2](x1) = m(x1)
        no dom(m) = dom(m)   ‖ no x ∈ dom(m)          ‖ no x ∉ dom(m)           ‖ open x ∈ fv(m[x ↦ k])
        ",
    );
}

#[test]
fn a_condition_on_arbitrary_terms_holds_for_every_value_or_is_open() {
    Bench::new(&WORKBENCH).given(ARBITRARY).expect(
        "
        yes e = e ‖ open e = e2 ‖ open e ≠ e2 ‖ yes e + 1 ≠ e2 + 2 ‖ yes e + 1 ≠ 1 ‖ open e & 1 ≠ e2 & 2
        no k < k ‖ open k < k2 ‖ yes k < k + 1 ‖ no k + 1 < k ‖ no k + 1 = k ‖ yes k + k2 = k2 + k ‖ open k = 1
        yes k / 2 = k / 2 ‖ open k / k = k / k ‖ no k % 0 = k % 0 ‖ yes k ^ 2 ≥ 0 ‖ open 2 ^ k = 2 ^ k ‖ no k ^ -1 = k ^ -1
        open x ∉ fv(e) ‖ yes x ∉ fv(k) ‖ yes x ∈ fv(e + x) ‖ yes x ∉ fv(fun x → e) ‖ open x1 ∉ fv(y) ‖ open x1 ≠ y
        open x ∉ fv(with x do s) ‖ open fv(e) = {x} ‖ open fv(e + x) = {x} ‖ open next(x, e) = x ‖ open next(x1, y) = x1
        yes e[x/x] = e ‖ open e[1/x] = e ‖ yes e[1/x][2/x] = e[1/x] ‖ open x[1/x1] = x
        open (fun x → e) = (fun y → e) ‖ open (fun x1 → x) = (fun x1 → x)
        yes kind(v[y/x]) = 0 ‖ open kind(v[A/x]) = 0 ‖ open kind(v[(1 + 1)/x]) = 0
        open σ(x) = σ(x) ‖ yes σ[x ↦ 1](x) = 1 ‖ open σ[x ↦ 1](x1) = 1 ‖ open σ[x1 ↦ 1](x) = 1 ‖ open [x1 ↦ A](x) = A
        open x ∉ dom(σ) ‖ yes x ∈ dom(σ[x ↦ 1]) ‖ open dom(σ[x ↦ 1]) = {x} ‖ yes dom([x ↦ e + A]) = {x} ‖ open [x ↦ A](x1) = A
        yes (Γ, x : 1)(x) = 1 ‖ open (Γ, x : 1)(y) = 1 ‖ open (y : 1, x1 : 2)(y) = 1 ‖ no (x : e)(y) = e ‖ open dom(Γ, x : 1) = {x}
        open 1 ∈ P ‖ open 1 ∉ {v} ‖ yes v ∈ {v, 1} ‖ open v ∈ {1, 2} ‖ open P ⊆ {1} ‖ open {1} ⊆ P
        open {v} ⊎ {1} = {v, 1} ‖ open P ∪ {1} = {1} ‖ open {1} ∪ P = {1} ‖ open {v} ∖ {1} = {v} ‖ open {v, 1} ≠ {1}
        yes 1 ∈ (L, 1) ‖ open 2 ∈ (L, 1) ‖ open 2 ∈ (v, 1)
        yes e = e2 or 1 = 1 ‖ open e = e2 or 1 = 2 ‖ no e = e2 and 1 = 2 ‖ open e = e2 and 1 = 1 ‖ open not e = e2
        open 1 = 1 and e = e2 ‖ open 1 = 2 or e = e2 ‖ open tt = (k < 1) ‖ open ff = (k < 1)
        ",
    );
}

/// No text says these, but a rule's metavariables can have such values.
#[test]
fn an_arbitrary_term_may_be_a_dictionary_or_a_context() {
    let mut bench = Bench::new(&WORKBENCH).given("t E");
    let [whole, context, one] =
        [("t", "t"), ("E", "E"), ("1", "e")].map(|(text, of)| bench.term(text, sort(&WORKBENCH, of)));
    for (builtin, operand, wanted) in
        [(Builtin::Lookup, whole, "open"), (Builtin::Lookup, one, "no"), (Builtin::Plug, context, "open")]
    {
        assert_eq!(word(bench.kernel.operate(builtin.op(), &[operand, one]).map_err(Refusal::from)), wanted);
    }
}
