//! A sentence for each reason that the checker gives.

use checker::c::contract::Breach;
use checker::c::prelude::Cpu;
use checker::c::run::Span;
use checker::verdict::{
    Assignment, Condition, Doubt, Flaw, Place, Refusal, Residues, Side, Stop, Witness,
};

/// `Display`, for the types of another crate.
pub trait Words {
    fn words(&self) -> String;
}

impl Words for Side {
    fn words(&self) -> String {
        match self {
            Self::First => "first".into(),
            Self::Second => "second".into(),
        }
    }
}

impl Words for Stop {
    fn words(&self) -> String {
        match self {
            Self::Refuted(refusal) => refusal.words(),
            Self::Undecided(doubt) => doubt.words(),
            Self::Unreadable(side, problem) => format!("{} file, {problem}", side.words()),
        }
    }
}

impl Words for Place {
    fn words(&self) -> String {
        match self {
            Self::Graph => "certificate".into(),
            Self::Step { number, operator } => {
                format!("step {number} ({})", operator.escape_debug())
            }
            Self::Equation(number) => format!("equation {number}"),
        }
    }
}

impl Words for Refusal {
    fn words(&self) -> String {
        match self {
            Self::At(place, refusal) => format!("{}: {}", place.words(), refusal.words()),
            Self::Shown(refusal, witness) => format!("{}: {}", refusal.words(), witness.words()),
            Self::KernelCount(first, second) => {
                format!("the first file has {first} kernels and the second {second}")
            }
            Self::OtherKernels => {
                "the certificate is for other kernels than the first file has".into()
            }
            Self::Pragmas => "the files have different pragmas".into(),
            Self::Wiring => "a function pointer is aimed at a different kernel".into(),
            Self::TextDiffers(line) => {
                format!("line {line} of the second file differs from the first")
            }
            Self::TextMissing(line) => {
                format!("what stands at line {line} of the first file is missing from the second")
            }
            Self::TextCaptures(line) => format!(
                "line {line} of the second file could change what the first file's names mean"
            ),
            Self::MeshLoop(line) => format!(
                "line {line} of the second file is not what the loop over the mesh must have there"
            ),
            Self::LanesMix(line) => format!(
                "line {line} of the second file may let one cell's lane see or change another's"
            ),
            Self::TextUnused(line) => {
                format!("line {line} of the second file adds something that no kernel uses")
            }
            Self::Undefined(problem) => format!("second file, {problem}"),
            Self::OtherOutput => {
                "the second kernel writes to another argument than the first".into()
            }
            Self::NewSelector(name) => format!(
                "the second kernel reads {name}, which the first does not, and which \
                 may be null"
            ),
            Self::FreeSelector(name) => format!(
                "a subscript of the second kernel depends on {name}, which may have \
                 any value in the first"
            ),
            Self::OtherElements => "the two kernels do not loop over the same elements".into(),
            Self::Breach(breach) => breach.words(),
            Self::Touches {
                name,
                used,
                allowed,
            } => format!(
                "the second kernel touches {}, and the first {}",
                range(name, Some(*used)),
                only(name, *allowed)
            ),
            Self::Writes {
                name,
                used,
                allowed,
            } => format!(
                "the second kernel writes {}, and the first {}",
                range(name, Some(*used)),
                only(name, Some(*allowed))
            ),
            Self::WritesGap(name) => format!(
                "the second kernel writes {name}, which the first leaves alone and \
                 another thread may own"
            ),
            Self::Stack { first, second } => format!(
                "the second kernel has {second} bytes of arrays on its stack, and the \
                 first {first}"
            ),
            Self::UnguardedRead(name) => {
                format!("the second kernel can read {name} where the first does not")
            }
            Self::UnguardedSubscript => {
                "the second kernel can leave an array where the first does not".into()
            }
            Self::UnguardedTrap => {
                "the second kernel can divide an integer by zero where the first does not".into()
            }
            Self::Malformed(flaw) => flaw.words(),
            Self::SideCondition(condition) => condition.words(),
            Self::NotAnIdentity(assignment) => format!("not an identity: {}", assignment.words()),
            Self::NotUniform { found, stated } => {
                format!("the table holds {found:e} where the step says {stated:e}")
            }
            Self::Constant {
                number,
                stored,
                exact,
            } => format!(
                "derived constant {number} holds {stored:e} where its definition gives \
                 {exact:e}"
            ),
            Self::Amplified { entry, factor } => format!(
                "at {entry}, the terms that hold derived constants are {factor:.0e} \
                 times the first kernel's, and so is their error"
            ),
            Self::OtherStart(residues) => format!(
                "the certificate does not start from the first kernel: at {}",
                residues.words()
            ),
            Self::StepsDiffer(residues) => {
                format!("exact steps of the certificate change {}", residues.words())
            }
            Self::Differs {
                cpu,
                residues,
                witness,
            } => {
                let shown = witness
                    .as_ref()
                    .map_or_else(|| residues.words(), |witness| witness.words());
                format!("the results differ{} at {shown}", on(*cpu))
            }
            Self::Apart {
                refusal,
                difference,
                tolerance,
            } => format!(
                "{}; in floating point they differ by {difference:.1e} of the largest entry{}",
                refusal.words(),
                advice(*tolerance)
            ),
            Self::NewDivisor => {
                "the second kernel divides by something that the first does not, or \
                 only under a condition, and that could be zero"
                    .into()
            }
            Self::NewCall(function) => format!(
                "the second kernel applies `{function}` to a value that the first does \
                 not, or only under a condition"
            ),
            Self::NewRead(name) => format!(
                "the second kernel's result takes in {name}, which the first's does \
                 not, and which may hold anything"
            ),
            Self::Edge { function, cpu } => format!(
                "the argument of `{function}` is rounded in another way{}, so it can \
                 fall on the other side of an edge",
                on(*cpu)
            ),
            Self::LostRounding => {
                "the first kernel relies on how an operation rounds, as a compensated \
                 sum or a double among floats does, and the second loses that"
                    .into()
            }
            Self::Inaccurate(cpu) => format!(
                "in floating point{} the results are further apart than the first \
                 kernel's rounding explains",
                on(*cpu)
            ),
        }
    }
}

impl Words for Flaw {
    fn words(&self) -> String {
        match self {
            Self::Extents => "the certificate's indices are out of range".into(),
            Self::Index(number) => format!("index {number} is not defined"),
            Self::Node(number) => format!("node {number} is not defined"),
            Self::Table(number) => format!("table {number} is not defined"),
            Self::Subscript => "a subscript is out of range".into(),
            Self::Runtime => "a run-time integer of the certificate has no value".into(),
            Self::ReadsOutput => "a read of the output".into(),
            Self::Arity => "a call with a wrong count".into(),
            Self::Transpose => "a transpose needs two free indices of one extent".into(),
            Self::Depth => "an expression is too deep".into(),
            Self::UnboundIndex => "a stored value has an index that no loop binds".into(),
        }
    }
}

impl Words for Condition {
    fn words(&self) -> String {
        match self {
            Self::Result => "the step does not give the kernel that it states".into(),
            Self::Unused => "an equation applies nowhere in the kernel".into(),
            Self::NewIndex => "the right side has a new index".into(),
            Self::LoopPieces => "the pieces do not tile the loop".into(),
            Self::SumPieces => "the right side is not the sum split into these pieces".into(),
            Self::Exchange => "the sides are not one double sum in two orders".into(),
            Self::SharedIndex => "the sums do not share one index".into(),
            Self::Linear => "a side is not a linear combination of the sums, with coefficients \
                 free of their index"
                .into(),
            Self::Lookup => "a lookup must turn a read of an input table into a literal".into(),
            Self::Round => "only a polynomial in the input's constants may be rounded, and only \
                 to a derived table"
                .into(),
            Self::Transposition => {
                "the right side is no transpose, or the summed indices do not correspond".into()
            }
            Self::Reshape => "the right side is not the sum over the digits of its index".into(),
            Self::Nest => "the two sides do not sum over the same indices, once each".into(),
            Self::Factor => {
                "only a read of an input table may be factored, and only into derived tables".into()
            }
Self::Loosen => "only a call of the kernel may be loosened, in a way that suits it, from format 3 on".into(),
        }
    }
}

impl Words for Doubt {
    fn words(&self) -> String {
        match self {
            Self::LongInteger(line) => format!(
                "line {line}: an integer that depends on data may have more digits \
                 than a float holds"
            ),
            Self::At(place, doubt) => format!("{}: {}", place.words(), doubt.words()),
            Self::Unread(side, problem) => format!("{} file, {problem}", side.words()),
            Self::NoOutput => "the first kernel writes to no argument".into(),
            Self::OtherParameters => "the two kernels take different parameters".into(),
            Self::Breach(breach) => breach.words(),
            Self::NeverDefined => {
                "the first kernel leaves its arrays whatever its integer arguments are".into()
            }
            Self::UnboundedSelector(name) => {
                format!("no table bounds the run-time integer `{name}`")
            }
            Self::TooManyCases(count) => {
                format!("{count} values of the run-time integers are past the budget")
            }
            Self::KernelTooLarge => "the certificate's kernel is too large to evaluate".into(),
            Self::EquationTooLarge => "the equation is too large to make local".into(),
            Self::ExpansionTooLarge => "the identity expands past the solver's budget".into(),
            Self::SolverBudget(budget) => format!("Z3 ran out of its budget of {budget}"),
            Self::SolverError => {
                "Z3 did not read the query, or failed to settle a true identity: this \
                 is an error of the solver"
                    .into()
            }
            Self::DegreeTooHigh => {
                "the degree is too high for random evaluation to prove anything".into()
            }
            Self::FlowTooLarge => {
                "the flow of its reads, divisors and calls is too large to follow".into()
            }
            Self::EdgeInTwoWays(edge) => format!(
                "the first kernel rounds one argument of `{edge}` in two ways, and \
                 derived tables hide which the second uses"
            ),
            Self::NothingToCompare => {
                "no input was found on which the first kernel gives numbers to compare with".into()
            }
        }
    }
}

impl Words for Breach {
    fn words(&self) -> String {
        match self {
            Self::Status => "the kernels return different things".into(),
            Self::FirstElement => "the kernels start from different elements".into(),
            Self::Outputs => "the kernels write different parts of their outputs".into(),
            Self::Checks => {
                "the kernels differ in the text up to their last early return or assertion".into()
            }
            Self::Promise(line) => format!(
                "the pragma in line {line} of the second file lets the compiler assume \
                 what is not proved"
            ),
        }
    }
}

impl Words for Residues {
    fn words(&self) -> String {
        format!(
            "{}: modulo {} they give {} and {} at a random point",
            self.entry, self.prime, self.first, self.second
        )
    }
}

impl Words for Assignment {
    fn words(&self) -> String {
        const SHOWN: usize = 12;
        let Some((values, [left, right])) = &self.0 else {
            return "the sides differ below rounding".into();
        };
        let shown: Vec<String> = values
            .iter()
            .take(SHOWN)
            .enumerate()
            .map(|(at, x)| format!("x{at} = {x}"))
            .collect();
        let more = if values.len() > SHOWN { ", …" } else { "" };
        format!(
            "with {}{more} the left side is {left} and the right side {right}",
            shown.join(", ")
        )
    }
}

impl Words for Witness {
    fn words(&self) -> String {
        const SHOWN: usize = 48;
        let input = |(name, value): &(String, f64)| match (1e-4..1e9).contains(&value.abs()) {
            true => format!("{name} = {value}, "),
            false => format!("{name} = {value:e}, "),
        };
        let inputs: String = self.inputs.iter().take(SHOWN).map(input).collect();
        let others = match self.inputs.len() {
            0 => "all inputs 0".into(),
            1..=SHOWN => "and all other inputs 0".into(),
            count => format!(
                "{} more that --json lists, and all other inputs 0",
                count - SHOWN
            ),
        };
        format!(
            "{}: the first gives {:?} and the second {:?}, for {inputs}{others}",
            self.place, self.first, self.second
        )
    }
}

fn range(name: &str, span: Option<Span>) -> String {
    span.map_or("none of it".into(), |(low, high)| {
        format!("{name}[{low}..={high}]")
    })
}

fn only(name: &str, span: Option<Span>) -> String {
    format!(
        "{}{}",
        if span.is_some() { "only " } else { "" },
        range(name, span)
    )
}

fn on(cpu: Option<Cpu>) -> String {
    cpu.map_or(String::new(), |cpu| format!(" on {}", cpu.name()))
}

fn advice(tolerance: Option<f64>) -> String {
    match tolerance {
        Some(tolerance) => format!(", past the tolerance {tolerance:e}"),
        None => "; if only rounding differs, give a certificate or a tolerance".into(),
    }
}
