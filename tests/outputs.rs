//! A kernel's outputs by name, and what each depends on.

use cortado::{Options, optimize_with};
use std::sync::Mutex;

#[test]
fn each_output_has_its_name_and_its_arguments() {
    let source =
        b"void kernel(double *A, double *b, const double *x, const double *w, const int *facet) {
        static const double T[2][3] = {{1, 2, 3}, {4, 5, 6}};
        for (int i = 0; i < 3; ++i) {
            A[i] += x[0] * w[i];
            b[i] += x[1] * T[facet[0]][i];
        }
    }";
    let seen = Mutex::new(Vec::new());
    optimize_with(source, &Options::default(), |kernel| {
        *seen.lock().unwrap() = kernel.fold().outputs();
        Ok(())
    })
    .unwrap();
    let outputs = seen.into_inner().unwrap();
    let described =
        |output: &cortado::Output| format!("{}: {}", output.name, output.depends_on.join(" "));
    assert_eq!(
        Vec::from_iter(outputs.iter().map(described)),
        ["A: x w", "b: x facet"]
    );
}
