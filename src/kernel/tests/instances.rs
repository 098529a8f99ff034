//! What the kernel says of arbitrary terms must be what it says of each of their values.
//! Questions are random. A value is put in as text, so it is captured by binders as an arbitrary term may be.

use quickcheck::Gen;

use super::{ARBITRARY, Bench, WORKBENCH};

type Forms = &'static [&'static str];

/// For each kind of phrase, `$e` and so on: the forms that end it, those that go on, and the arbitrary terms.
#[rustfmt::skip]
const PHRASES: &[(char, Forms, Forms, Forms)] = &[
    ('x', &["x", "y", "z"], &[], &["x1"]),
    ('b', &["x", "y", "z"], &[], &[]),
    ('k', &["0", "1", "2", "5", "7"], &[], &["k", "k2"]),
    ('v', &["$k", "$x"], &["(fun $b → $e)"], &["v"]),
    ('e', &["$v", "A"], &["($e + $e)", "($e & $e)", "($e ; $e)", "$v", "⟨$P⟩"], &["e", "e2"]),
    ('σ', &["[x ↦ $k]", "[y ↦ 5, z ↦ $k]"], &["$σ[$b ↦ $k]"], &["σ"]),
    ('m', &["[x ↦ $k]", "[y ↦ 5, z ↦ $k]"], &["$m[$b ↦ $k]"], &["m"]),
    ('s', &["[x ↦ A]", "[y ↦ $v, z ↦ B]"], &["$s[$b ↦ $e]"], &["s"]),
    ('Γ', &["($x : $v)"], &["($Γ, $x : $e)"], &["Γ"]),
    ('L', &["($v, $k)"], &["($L, $v)"], &["L"]),
    ('P', &["{$k}", "{$v, $k}"], &["{$v, $v, $k}"], &["P"]),
    ('E', &["$e", "$e[$v/$x]", "$e[$e/$b]"], &["twice($E)", "body(fun $b → $E)", "$Γ($x)", "last($E)", "narrow($E)"], &[]),
    ('K', &["$k", "size($E)", "kind($E)", "weight($E)", "same($E, $E)", "redex($E)", "top($Γ)", "large($L)", "five($σ)"],
        &["($K + $K)", "($K × $K)", "($K / $K)", "($K % $K)", "half($K)", "sign($K)", "values({$e, $k})", "lone($P)"], &[]),
    ('?', &["$E = $E", "$K = $K", "$K < $K", "$K ≥ $k", "$x ∈ fv($E)", "$x ∉ fv($E)", "fv($E) ⊆ fv($E)", "$v ∈ $P", "$v ∉ $L",
            "$P ⊆ $P", "$P ∖ $P = $P", "$P ⊎ $P ≠ $P", "$x ∈ dom($Γ)", "dom($Γ) = {$x}", "under($E, $x) = $v",
            "under(fun $b → $v, $x) = $v", "$s($x) = $v", "$m($x) = $K", "$σ($x) = $K", "$m = $m", "$s[$v/$b] = $s", "$x ∈ fv($m)",
            "$x ∈ dom($s)", "$x ∈ fv(with $b do $s)", "fv($s) = dom($s)"], &[], &[]),
    ('!', &["$?", "$?", "$?", "not $?", "$e ↛", "$e ↛ ⇒", "$e ↛ ↦"], &[], &[]),
];

fn phrase(random: &mut Gen, kind: char, depth: usize, arbitrary: bool) -> String {
    let &(_, ending, going_on, given) = PHRASES.iter().find(|phrase| phrase.0 == kind).unwrap();
    let forms = [ending, if depth > 0 { going_on } else { &[] }, if arbitrary { given } else { &[] }].concat();
    let form = random.choose(&forms).unwrap();
    let depth = depth - usize::from(depth > 0 && going_on.contains(form));
    let mut pieces = form.split('$');
    let start = pieces.next().unwrap().to_owned();
    pieces.fold(start, |text, piece| {
        let kind = piece.chars().next().unwrap();
        text + &phrase(random, kind, depth, arbitrary) + &piece[kind.len_utf8()..]
    })
}

/// The texts with one random value for each arbitrary term.
fn instance(random: &mut Gen, texts: &[&str]) -> Vec<String> {
    let values: Vec<(&str, String)> =
        ARBITRARY.split(' ').map(|name| (name, phrase(random, name.chars().next().unwrap(), 1, false))).collect();
    let replace = |chunk: &str| {
        let word = chunk.trim_end_matches(|c: char| !c.is_alphanumeric());
        values.iter().find(|(name, _)| *name == word).map_or(word, |(_, value)| value).to_owned() + &chunk[word.len()..]
    };
    texts.iter().map(|text| text.split_inclusive(|c: char| !c.is_alphanumeric()).map(replace).collect()).collect()
}

impl Bench<'_> {
    /// Where dictionaries of several sorts are written alike, a text may have two readings.
    fn reads(&mut self, text: &str) -> bool {
        let system = self.kernel.system;
        match text.split_once('↛') {
            Some((term, _)) => self.reading.pattern(term, system.relations[0].sort.into()).is_ok(),
            None => self.reading.pattern(text, system.goals.line).is_ok(),
        }
    }
}

#[test]
fn an_answer_about_arbitrary_terms_holds_of_their_values() {
    let cases = std::env::var("HENCE_QUESTIONS").map_or(300, |count| count.parse().unwrap());
    let (mut particular, mut compared) = (Bench::new(&WORKBENCH), 0);
    let mut general = Bench::new(&WORKBENCH);
    for seed in 0..cases {
        let random = &mut Gen::from_size_and_seed(1, seed);
        let (fact, question) = (phrase(random, '?', 0, true), phrase(random, '!', 2, true));
        (general.kernel, particular.kernel) = (super::kernel(&WORKBENCH), super::kernel(&WORKBENCH));
        general = general.given(ARBITRARY);
        let fact = if seed % 2 == 0 && general.reads(&fact) { &fact } else { "1 = 1" };
        if !general.reads(&question) || general.assume(fact) != "yes" {
            continue;
        }
        let answer = general.ask(&question);
        for _ in (0..4).filter(|_| ["yes", "no"].contains(&answer)) {
            let texts = instance(random, &[fact, &question]);
            if texts.iter().all(|text| particular.reads(text)) && particular.ask(&texts[0]) == "yes" {
                let found = particular.ask(&texts[1]);
                assert!([answer, "open"].contains(&found), "{fact} ⟹ {question}: {answer}\n{}: {found}", texts[1]);
                compared += 1;
            }
        }
    }
    println!("{compared} instances were compared");
    assert!(compared > cases / 2);
}
