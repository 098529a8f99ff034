//! An assumed fact gives what it says, and no more.

use super::{ARBITRARY, Bench, WORKBENCH, expect};

fn assuming(facts: &[&str]) -> Bench<'static> {
    Bench::new(&WORKBENCH).given(ARBITRARY).assuming(facts)
}

#[test]
fn an_assumed_value_is_used() {
    assuming(&["σ(x) = 1", "3 = half(k)", "size(e) = 2", "Γ(y) = 4"]).expect(
        "
        yes σ(x) + 1 = 2 ‖ no σ(x) = 2 ‖ open σ(y) = 1 ‖ yes σ[x ↦ 1] = σ ‖ yes σ[x ↦ 2][x ↦ 1] = σ ‖ open σ[x ↦ 2] = σ
        yes σ[y ↦ 2][x ↦ 1] = σ[y ↦ 2] ‖ yes half(k) = 3 ‖ open half(k + 1) = 3 ‖ yes size(e + 1) = 4 ‖ open size(e2) = 2
        yes (Γ, x : 1)(y) = 4 ‖ open (Γ, x1 : 1)(y) = 4
        ",
    );
}

#[test]
fn an_assumed_test_is_used() {
    assuming(&["y ∈ dom(σ) and z ∉ dom(σ)", "k > 0", "not e = e2", "v = 1", "1 ∈ P", "not 2 ∈ P", "not k2 ≥ 3"])
        .expect(
            "
        yes σ(y) = σ(y) ‖ open σ(y) = 1 ‖ open σ(z) = σ(z) ‖ no z ∈ dom(σ) ‖ yes y ∈ dom(σ[x ↦ 1]) ‖ open x ∈ dom(σ)
        yes 0 < k ‖ no k ≤ 0 ‖ open k > 1 ‖ yes k ≠ 0 ‖ yes k2 < 4 ‖ open k2 < 2
        yes e2 ≠ e ‖ no e = e2 ‖ yes 1 = v ‖ yes 1 ∈ P ‖ no 2 ∈ P ‖ open 3 ∈ P ‖ yes {1} ⊆ P ‖ no {1, 2} ⊆ P
        ",
        );
}

#[test]
fn a_name_is_fresh_only_where_that_is_assumed() {
    assuming(&["x ∉ fv(e)", "y ∈ fv(e)", "z ∉ dom(s)", "x ∈ dom(s)"]).expect(
        "
        yes e[1/x] = e ‖ open e[1/y] = e ‖ open e2[1/x] = e2 ‖ no y ∉ fv(e) ‖ open s[1/z] = s ‖ open z ∉ fv(s)
        ",
    );
}

#[test]
fn a_value_in_an_ill_sorted_collection_is_not_taken_to_be_of_its_sort() {
    let facts = ["x1 ∈ dom(x : 1)", "x1 ∈ dom(x : ⟨{A}⟩)"];
    assuming(&facts).expect("yes (x : 1)(x1) = (x : 1)(x1) ‖ open (x : ⟨{A}⟩)(x1) = (x : ⟨{A}⟩)(x1)");
}

#[test]
fn what_is_false_or_cannot_be_recorded_is_not_assumed() {
    let table = "
        yes 1 = 1 ‖ no 1 = 2 ‖ no k < k ‖ no k = 1 and 1 = 2 ‖ open k = 1 or k = 2 ‖ open not (k = 1 and k2 = 2)
        open σ(x) ≠ 1 ‖ open σ(x) < 1 ‖ open half(half(k)) = 1 ‖ open narrow(e) = A ‖ open tt = (k = 1) ‖ open ff = (k = 1)
        open 1 ∈ {k, 2} ‖ open {1} ⊆ P";
    expect(table, |fact| assuming(&[]).assume(fact));
}
