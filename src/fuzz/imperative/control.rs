//! Branches, jumps and `while` loops, and what may stand around a kernel's statements.

use super::{Generator, OUTPUT_LENGTH, pick};

impl Generator<'_> {
    fn condition(&mut self) -> String {
        let comparison = *pick(&["<", ">", "<=", "!="], self.random);
        match self.below(6) {
            0 | 1 => format!("{} {comparison} {}", self.subscript(4), self.subscript(4)),
            2 => format!("facet[0] {comparison} 1"),
            3 => format!("w[{}] > 0.7 && {} < 1", self.subscript(20), self.leaf()),
            _ => format!("{} {comparison} w[{}]", self.leaf(), self.subscript(20)),
        }
    }

    fn arm(&mut self, header: String, depth: usize) {
        let outer = self.scope.clone();
        self.line(format!("{header} {{"));
        self.block(depth);
        self.line("}".into());
        self.scope = outer;
    }

    pub(super) fn branch(&mut self, depth: usize) {
        let condition = self.condition();
        self.arm(format!("if ({condition})"), depth - 1);
        if self.below(4) == 0 {
            let condition = self.condition();
            self.arm(format!("else if ({condition})"), 0);
        }
        if self.below(2) == 0 {
            self.arm("else".into(), 0);
        }
    }

    /// The first statement of a `for` loop over `counter`.
    pub(super) fn maybe_jump(&mut self, counter: &str) {
        let line = match self.below(16) {
            0 => format!("if ({counter} == {}) break;", self.below(4)),
            1 => format!("if ({}) continue;", self.condition()),
            _ => return,
        };
        self.line(line);
    }

    pub(super) fn repeat_while(&mut self, depth: usize) {
        let (i, extent) = (self.fresh("i"), 1 + self.below(5));
        let (start, header, footer) = match self.below(6) {
            5 => (extent, format!("while ({i}-- > 0)"), "}".into()),
            0 => (0, "do".into(), format!("{i}++; }} while ({i} < {extent});")),
            1 => (
                extent - 1,
                format!("while ({i} >= 0)"),
                format!("--{i}; }}"),
            ),
            2 => (
                0,
                format!("while ({extent} > {i})"),
                format!("{i} = {i} + 2; }}"),
            ),
            _ => (0, format!("while ({i} < {extent})"), format!("{i}++; }}")),
        };
        self.line(format!("int {i} = {start};"));
        let outer = self.scope.clone();
        self.line(format!("{header} {{"));
        self.scope.integers.push((i.clone(), extent - 1));
        self.block(depth - 1);
        self.line(footer);
        self.scope = outer;
        if self.below(3) == 0 {
            self.line(format!("A[0] += {i} * w[0];"));
        }
    }

    /// Writes the kernel's header and first statements, and returns its last.
    pub(super) fn opening(&mut self) -> &'static str {
        let (has_status, has_elements) = (self.below(4) == 0, self.below(8) == 0);
        let returned = if has_status { "int" } else { "void" };
        let (tensor, data, bounds) = match has_elements {
            true => ("tensors", "data", ", int start, int end"),
            false => ("A", "w", ""),
        };
        self.text += &format!(
            "{returned} kernel(double *restrict {tensor}, double *restrict B, const double *{data}, const int *facet{bounds}) {{\n"
        );
        if self.below(5) == 0 {
            let status = if has_status { " 2" } else { "" };
            let around = *pick(
                &["{ int k = 0;", "for (int k = 0; k < 2; ++k) {"],
                self.random,
            );
            self.line(format!(
                "{around} if ({data}[k] < {data}[3]) return{status}; }}"
            ));
        }
        self.line("const double *row = G[facet[0]];".into());
        if has_elements {
            self.line(format!(
                "for (int e = start; e < end; ++e) {{ double *A = tensors + {OUTPUT_LENGTH} * e; const double *w = data + 20 * e;"
            ));
        }
        let line = match self.below(8) {
            0 => format!("memset(A, 0, {OUTPUT_LENGTH} * sizeof(real));"),
            1 => format!("for (int k = 0; k < {OUTPUT_LENGTH}; ++k) A[k] = T[k / 2];"),
            2 => "memcpy(A, w, 7 * sizeof *A);".into(),
            _ => String::new(),
        };
        self.may_assign = line.contains(&OUTPUT_LENGTH.to_string());
        self.line(line);
        self.line(format!(
            "add(A, w, 1, row[1]); A[{}] += w[19];",
            OUTPUT_LENGTH - 1
        ));
        self.has_two_outputs = self.below(4) == 0;
        if self.has_two_outputs {
            self.line("B[0] += w[0]; B[5] = w[1];".into());
        }
        match (has_status, has_elements) {
            (false, false) => "}\n",
            (false, true) => "}}\n",
            (true, true) => "  }\n  return 1;\n}\n",
            (true, false) if self.below(2) == 0 => "  return 0;\n}\n",
            (true, false) => "  if (w[4] > w[5]) return -1;\n  return w[6] < 1;\n}\n",
        }
    }
}
