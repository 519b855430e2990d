//! Many points and many facets: the checker's work and its chance of error, and faults that hide in one of them.

use checker::c::file::File;
use checker::verdict::{Checked, Doubt, Evidence, Grounds, Stop};
use checker::{SOLVER_BUDGET, Settings};
use judge::Words;

fn check(first: &str, second: &str) -> Checked<Evidence> {
    check_under(true, first, second)
}

fn check_under(floating_point: bool, first: &str, second: &str) -> Checked<Evidence> {
    let [first, second] = [first, second].map(|text| File::new(text.as_bytes()).unwrap());
    let settings = Settings {
        seed: 7,
        solver_budget: SOLVER_BUDGET,
        tolerance: None,
        floating_point,
    };
    let mut report = judge::check([&first, &second], None, settings).unwrap();
    report.kernels.remove(0).result
}

fn proved(first: &str, second: &str) -> Grounds {
    match check(first, second) {
        Ok(Evidence::Proved(grounds)) => grounds,
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn assert_refuted(first: &str, second: &str, words: &str) {
    match check(first, second) {
        Err(Stop::Refuted(refusal)) => assert!(refusal.words().contains(words), "{refusal:?}"),
        other => panic!("{other:?}"),
    }
}

fn table(declarator: &str, length: usize, entry: impl Fn(usize) -> f64) -> String {
    let entries: Vec<String> = (0..length).map(|at| entry(at).to_string()).collect();
    format!(
        "static const {declarator}[{length}] = {{{}}};",
        entries.join(", ")
    )
}

fn kernel(body: &str) -> String {
    format!("void k(double *A, const double *w, const int *f, const int *p) {{\n{body}\n}}\n")
}

/// Binary fractions that all differ.
fn fraction(at: usize) -> f64 {
    (at + 1) as f64 / 16384.0
}

/// An entry below 1 would be a guard, and the dividends would have to keep their bits.
fn offset(at: usize) -> f64 {
    1.25 + fraction(at)
}

/// Twenty calls and twenty divisors at each point.
fn over_points(points: usize, sum: &str) -> String {
    kernel(&format!(
        "{}
        for (int q = 0; q < {points}; ++q)
          for (int i = 0; i < 20; ++i) {{
            double x = w[i] * w[i] + X[q], y = log(x);
            {sum};
          }}",
        table("double X", points, offset)
    ))
}

#[test]
fn ten_thousand_points_take_one_run() {
    for points in [100, 10_000] {
        let first = over_points(points, "A[i] += w[20] * y / x");
        let grounds = proved(&first, &over_points(points, "A[i] += y / x * w[20]"));
        assert!(
            grounds.runs == 1 && grounds.error_bound < 1e-12,
            "{grounds:?}"
        );
    }
}

#[test]
fn the_bound_counts_each_pair_of_calls() {
    let [few, many] = [1000, 10_000].map(|points| {
        let first = over_points(points, "A[i] += w[20] * y");
        proved(&first, &over_points(points, "A[i] += y * w[20]")).error_bound
    });
    // The hashes add a larger term, which grows only as the calls do.
    assert!(many > 10.001 * few, "{few} {many}");
}

#[test]
fn a_fault_at_one_of_ten_thousand_points_is_refuted() {
    let first = over_points(10_000, "A[i] += y / x");
    let entry = offset(7776);
    let moved = first.replace(&format!(" {entry},"), &format!(" {},", entry.next_up()));
    assert_refuted(&first, &moved, "A[0]");
}

#[test]
fn a_buffer_that_each_chunk_uses_twice_does_not_raise_the_degree() {
    let chunks = |second: &str| {
        kernel(&format!(
            "double a[2], b[2];
            for (int c = 0; c < 200; ++c) {{
              for (int i = 0; i < 2; ++i) a[i] = w[2 * c + i];
              for (int i = 0; i < 2; ++i) b[i] = a[i] * a[i];
              for (int i = 0; i < 2; ++i) {second}[i] = b[i] * b[i];
              for (int i = 0; i < 2; ++i) A[i] += {second}[i];
            }}"
        ))
    };
    assert_eq!(proved(&chunks("b"), &chunks("a")).runs, 1);
}

#[test]
fn a_degree_that_is_truly_too_high_is_undecided() {
    let squared = |sum: &str| {
        kernel(&format!(
            "double x = w[0]; for (int i = 0; i < 70; ++i) x = x * x; A[0] += {sum};"
        ))
    };
    let result = check(&squared("x + w[1]"), &squared("w[1] + x"));
    assert!(
        matches!(result, Err(Stop::Undecided(Doubt::DegreeTooHigh))),
        "{result:?}"
    );
}

#[test]
fn regrouped_divisors_are_proved_when_nested_and_at_many_points() {
    let nested = |inner: &str| {
        kernel(&format!(
            "A[0] += w[0] / (w[1] + w[2] / (w[3] + w[4] / (w[5] + {inner})));"
        ))
    };
    let [first, second] = ["w[6] / w[7] / w[8]", "w[6] / (w[7] * w[8])"].map(nested);
    let over_the_reals = check_under(false, &first, &second);
    assert!(matches!(over_the_reals, Ok(Evidence::Proved(_))));
    // Each `w[5] + …` could be a guard and what it guards.
    assert_refuted(&first, &second, "rounded in another way");
    let quotient = |text: &str| over_points(1000, &format!("A[i] += {text}"));
    proved(&quotient("y / x"), &quotient("-y / -x"));
}

/// A cell, by its facets and the orientations of each. Both sides of a facet have one.
#[derive(Clone, Copy)]
struct Cell {
    facets: usize,
    turns: usize,
}

const HEXAHEDRON: Cell = Cell {
    facets: 6,
    turns: 8,
};

impl Cell {
    /// The product of a basis on one side with that on the other.
    fn input(self) -> String {
        let Cell { facets, turns } = self;
        let row = |at: usize| format!("{{{}, {}}}", fraction(2 * at), fraction(2 * at + 1));
        let rows: Vec<String> = (0..turns * facets).map(row).collect();
        let planes = rows
            .chunks(facets)
            .map(|rows| format!("{{{}}}", rows.join(", ")));
        kernel(&format!(
            "static const double T[{turns}][{facets}][2] = {{{}}};
            for (int i = 0; i < 2; ++i)
              for (int j = 0; j < 2; ++j)
                A[2 * i + j] += w[0] * T[p[0]][f[0]][i] * T[p[1]][f[1]][j];",
            planes.collect::<Vec<_>>().join(", ")
        ))
    }

    /// The same from a table in the opposite order, with `scale` for `w[0]`.
    fn output(self, declarations: &str, scale: &str) -> String {
        let Cell { facets, turns } = self;
        let each = facets * turns;
        let entry = |at: usize| fraction(2 * (at % turns * facets + at % each / turns) + at / each);
        kernel(&format!(
            "{}{declarations}
            for (int j = 0; j < 2; ++j) {{
              double t = U[{each} * j + {turns} * f[1] + p[1]] * {scale};
              for (int i = 0; i < 2; ++i) A[2 * i + j] += U[{each} * i + {turns} * f[0] + p[0]] * t;
            }}",
            table("double U", 2 * each, entry)
        ))
    }
}

/// Numbers the combinations on a hexahedron.
const COMBINATION: &str = "384 * f[0] + 64 * f[1] + 8 * p[0] + p[1]";
const ODD_ONE: usize = 384 * 3 + 64 * 4 + 8 * 5 + 6;
const ODD_ONE_NAMED: &str = "with f[0] = 3 with f[1] = 4 with p[0] = 5 with p[1] = 6";

fn all_but_one(declarator: &str, usual: f64, odd: f64) -> String {
    table(
        declarator,
        2304,
        |at| if at == ODD_ONE { odd } else { usual },
    )
}

#[test]
fn any_number_of_facets_takes_one_run() {
    for (facets, turns) in [(3, 2), (6, 8), (12, 16)] {
        let cell = Cell { facets, turns };
        assert_eq!(proved(&cell.input(), &cell.output("", "w[0]")).runs, 1);
    }
}

#[test]
fn a_fault_at_one_combination_is_refuted_there() {
    let scaled = |odd: f64| {
        let scale = format!("E[{COMBINATION}] * w[0]");
        HEXAHEDRON.output(&all_but_one("double E", 1.0, odd), &scale)
    };
    assert_eq!(proved(&HEXAHEDRON.input(), &scaled(1.0)).runs, 1);
    assert_refuted(&HEXAHEDRON.input(), &scaled(2.0), ODD_ONE_NAMED);
    assert_refuted(&HEXAHEDRON.input(), &scaled(1f64.next_up()), ODD_ONE_NAMED);
}

#[test]
fn a_lookup_that_is_wrong_at_one_combination_is_refused() {
    let looking_up = |odd: f64, scale: &str| {
        let tables = all_but_one("int L", 0.0, odd) + "static const double E[2] = {1, 2};";
        HEXAHEDRON.output(&tables, &scale.replace('@', &format!("L[{COMBINATION}]")))
    };
    let input = HEXAHEDRON.input();
    assert_eq!(proved(&input, &looking_up(0.0, "E[@] * w[0]")).runs, 1);
    assert_refuted(&input, &looking_up(1.0, "E[@] * w[0]"), ODD_ONE_NAMED);
    assert_refuted(
        &input,
        &looking_up(2.0, "(0 * E[@] + w[0])"),
        "leaves its array",
    );
    assert_refuted(
        &input,
        &looking_up(-1.0, "(0 * E[@] + w[0])"),
        "leaves its array",
    );
    assert_refuted(&input, &looking_up(1.0, "w[@]"), "touches w[1..=1]");
}

#[test]
fn a_read_past_a_table_at_the_last_combination_is_refused() {
    let reading = |length: usize, scale: &str| {
        let scale = scale.replace('@', &format!("E[{COMBINATION}]"));
        HEXAHEDRON.output(&table("double E", length, |_| 0.0), &scale)
    };
    let (input, guarded) = (HEXAHEDRON.input(), "((w[0] > 0 ? @ : 0) * 0 + w[0])");
    assert_eq!(proved(&input, &reading(2304, "(@ + w[0])")).runs, 1);
    assert_refuted(&input, &reading(2303, "(@ + w[0])"), "leaves its array");
    assert!(check(&input, &reading(2303, guarded)).is_err());
}

#[test]
fn a_divisor_that_is_zero_at_one_combination_is_refuted() {
    let dividing = |odd: f64| {
        let scale = format!("(0 / E[{COMBINATION}] + w[0])");
        HEXAHEDRON.output(&all_but_one("double E", 3.0, odd), &scale)
    };
    proved(&HEXAHEDRON.input(), &dividing(5.0));
    assert_refuted(&HEXAHEDRON.input(), &dividing(0.0), "divi");
}

#[test]
fn one_side_is_not_taken_for_the_other() {
    let output = HEXAHEDRON.output("", "w[0]");
    for wrong in ["f[0] + p[1]", "f[1] + p[0]"] {
        assert_refuted(
            &HEXAHEDRON.input(),
            &output.replace("f[1] + p[1]", wrong),
            "A[",
        );
    }
}

#[test]
fn a_guard_on_one_facet_makes_an_edge() {
    let logarithm = |guard: f64, product: &str| {
        let guards = table("double G", 6, |at| if at == 4 { guard } else { 1.0 });
        kernel(&format!(
            "{guards} A[0] += log({product} + G[f[0]]) + 1e-9 * sqrt(w[3] * w[3]);"
        ))
    };
    let pair = |guard| ["w[0] * w[1] * w[2]", "w[2] * w[1] * w[0]"].map(|x| logarithm(guard, x));
    let [first, second] = pair(2.0);
    assert_eq!(proved(&first, &second).runs, 1);
    let [first, second] = pair(1e-20);
    assert_refuted(&first, &second, "log");
}

#[test]
fn a_facet_that_chooses_data_is_run_for_each_of_its_values() {
    let first = HEXAHEDRON.input().replace("w[0]", "w[f[0]]");
    assert_eq!(proved(&first, &HEXAHEDRON.output("", "w[f[0]]")).runs, 6);
}

#[test]
fn what_holds_only_for_the_tables_own_numbers_is_still_proved() {
    let tables = table("double T", 6, fraction) + &table("double U", 6, |at| 1.0 - fraction(at));
    let first = kernel(&format!(
        "{tables} A[0] += w[0] * T[f[0]] + w[0] * U[f[0]];"
    ));
    proved(&first, &kernel("A[0] += w[0];"));
}
