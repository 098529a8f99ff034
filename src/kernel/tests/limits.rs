//! Work without end meets a limit, and a limit is never an answer.

use super::{Bench, WORKBENCH};
use crate::kernel::Stop;
use crate::limits::{Fuel, Limit, Setting};

fn with_fuel(steps: u64) -> Bench<'static> {
    let mut bench = Bench::new(&WORKBENCH).given("k");
    bench.kernel.fuel = Fuel::new(steps);
    bench
}

#[test]
fn integers_and_recursion_are_bounded() {
    for (text, wanted) in [
        ("down(100) = 0", Ok(true)),
        ("down(-1) = 0", Err(Limit::Fuel)),
        ("not down(-1) = 0", Err(Limit::Fuel)),
        ("10 ^ 99999 > 0", Ok(true)),
        ("10 ^ 101000 > 0", Err(Limit::Digits)),
        ("9 ^ 9 ^ 9 = 0", Err(Limit::Digits)),
        ("2 ^ 2 ^ 70 = 0", Err(Limit::Digits)),
        ("2 ^ 170000 × 2 ^ 170000 = 0", Err(Limit::Digits)),
    ] {
        let mut bench = with_fuel(30_000);
        let condition = bench.condition(text);
        assert_eq!(bench.kernel.holds(&condition, &[]), wanted.map_err(Stop::Limit), "{text}");
    }
}

/// Each is little work to start, and much to do.
#[test]
fn work_on_large_terms_is_paid_for() {
    let many = |each: &dyn Fn(usize) -> String, between| Vec::from_iter((0..400).map(each)).join(between);
    let (sum, numbers) = (many(&|_| "x".into(), " + "), many(&|at| at.to_string(), ", "));
    let (list, entries) = (many(&|at| format!("y{at} : 1"), ", "), many(&|at| format!("y{at} ↦ A"), ", "));
    for text in [
        "2 ^ 9000 > 0".to_owned(),
        format!("({sum})[1/x] ≠ 1"),
        format!("fv(fun y → {sum}) = {{x}}"),
        format!("({list})(y0) = 1"),
        format!("dom({list}) ≠ {{x}}"),
        format!("[{entries}][x ↦ A](x) = A"),
        format!("{{1}} ∪ {{{numbers}}} ≠ {{1}}"),
        format!("{{{numbers}}} ∖ {{1}} ≠ {{1}}"),
        format!("0 ∈ ({numbers})"),
        format!("redex({sum}) = 0"),
        format!("lone({{{numbers}}}) = 0"),
        "k < k + 1".to_owned(),
    ] {
        assert_eq!((with_fuel(1_000_000).ask(&text), with_fuel(40).ask(&text)), ("yes", "limit"), "{text:.60}");
    }
    assert_eq!((with_fuel(1000).ask("A + B + C ↛"), with_fuel(3).ask("A + B + C ↛")), ("yes", "limit"));
}

/// These limits are the same for a whole process, so the test lowers them in one of its own.
#[test]
fn depth_and_memory_are_bounded() {
    const LOWERED: &str = "HENCE_TEST_LOWERS_LIMITS";
    if std::env::var_os(LOWERED).is_none() {
        let mut itself = std::process::Command::new(std::env::current_exe().unwrap());
        let output = itself.arg("depth_and_memory_are_bounded").env(LOWERED, "1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }
    let lower = |setting: &str| setting.parse::<Setting>().unwrap().apply();
    lower("depth=4");
    with_fuel(1000).expect(
        "
        yes down(3) = 0 ‖ limit down(4) = 0 ‖ yes down(3) = down(3)
        yes fun x → fun y → fun z → 1 ↛ ‖ limit fun w → fun x → fun y → fun z → 1 ↛
        ",
    );
    lower("depth=1000");
    lower("terms=100");
    with_fuel(1000).expect("yes down(10) = 0 ‖ limit down(200) = 0");
    // One step that makes many terms passes the limit without meeting it.
    let long = Vec::from_iter((0..200).map(|number| number.to_string())).join(" + ");
    assert_eq!(with_fuel(1000).ask(&format!("({long})[1/x] ≠ 1")), "limit");
}
