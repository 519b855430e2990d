//! The text of the loop: its fixed part, and an entry for each kernel. Stored certificates depend on both.

use crate::c::file::File;
use crate::c::lex::Class;
use crate::c::prelude::Cpu;
use crate::c::program::{Action, Parameter, Place, Program, Statement, accesses};
use crate::c::scalar::Scalar;
use std::fmt::Write;

/// What a kernel's name follows, in the function that returns its entry and in the one whose lanes are cells.
pub const ENTRY_PREFIX: &str = "cortado_mesh_";
pub const LANES_PREFIX: &str = "cortado_lanes_";

/// The limits of the fixed text.
pub const MOST_LANES: u8 = 16;
const MOST_PARAMETERS: usize = 64;
const MOST_OTHERS: usize = 4;

/// How many cells one call takes, for each of `Cpu::ALL`.
pub type Lanes = [u8; Cpu::ALL.len()];

/// Why a kernel can have no entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    /// It does more than add to one tensor.
    Contract,
    /// One is no pointer, or there are too many.
    Parameters,
    MixedPrecision,
    NegativeSubscript,
}

#[derive(Clone, Debug)]
pub struct Entry {
    kernel: String,
    pub lanes: Lanes,
    scalar: Scalar,
    tensor: usize,
    /// For each parameter, how many scalars the kernel may touch and how many reals each has.
    parameters: Vec<(i64, i64)>,
}

fn reals_of_a_scalar(parameter: &Parameter) -> i64 {
    match parameter.part() {
        Some(_) => 2,
        None => matches!(&*parameter.base, "double" | "float").into(),
    }
}

fn guarded_reads<'a>(body: &'a [Statement], found: &mut Vec<&'a Place>) {
    for statement in body {
        match statement {
            Statement::Loop(inner) => guarded_reads(&inner.body, found),
            Statement::Guarded(guarded) => match &guarded.action {
                Action::Read { source, .. } => found.push(source),
                Action::Divide(_) => {}
            },
            _ => {}
        }
    }
}

impl Entry {
    /// `program` is the input's. No proved output touches more than it does.
    pub fn new(kernel: &str, program: &Program, lanes: Lanes) -> Result<Entry, Obstacle> {
        let contract = &program.contract;
        let is_plain = contract.outputs.is_empty()
            && contract.result.is_none()
            && contract.checks.is_none()
            && program.element_loop.is_none();
        let output = program.output.filter(|_| is_plain);
        let tensor = output.ok_or(Obstacle::Contract)?.parameter;

        let all = &program.parameters;
        let others = all.iter().filter(|own| reals_of_a_scalar(own) == 0);
        if all.iter().any(|own| own.rank == 0)
            || all.len() > MOST_PARAMETERS
            || others.count() > MOST_OTHERS
        {
            return Err(Obstacle::Parameters);
        }
        let mut reals = all.iter().filter(|own| reals_of_a_scalar(own) > 0);
        if reals.any(|own| own.part().unwrap_or(&own.base) != program.scalar.name()) {
            return Err(Obstacle::MixedPrecision);
        }

        let mut parameters: Vec<(i64, i64)> =
            all.iter().map(|own| (0, reals_of_a_scalar(own))).collect();
        let mut places: Vec<&Place> = (accesses(&program.body).into_iter())
            .map(|(place, _)| &program.places[place as usize])
            .collect();
        guarded_reads(&program.body, &mut places);
        for place in places {
            let Some(argument) = program.arrays[place.array].argument else {
                continue;
            };
            let (first, last) = program.span(&place.offset);
            let (size, parts) = &mut parameters[argument.parameter];
            if first < 0 {
                return Err(Obstacle::NegativeSubscript);
            } else if *parts == 0 {
                return Err(Obstacle::Parameters);
            }
            *size = (*size).max((last + i64::from(place.lanes) - 1) / *parts + 1);
        }
        Ok(Entry {
            kernel: kernel.into(),
            lanes,
            scalar: program.scalar,
            tensor,
            parameters,
        })
    }

    fn write(&self, text: &mut String) -> std::fmt::Result {
        let Entry { kernel, tensor, .. } = self;
        let count = self.parameters.len();
        let arguments = (0..count).map(|at| format!("CORTADO_ANY(cortado_a[{at}])"));
        let arguments = arguments.collect::<Vec<_>>().join(", ");
        let mut caller = |kind: &str, prefix: &str| {
            let header = format!("static void cortado_{kind}_{kernel}(void *const *cortado_a)");
            writeln!(text, "{header} {{ {prefix}{kernel}({arguments}); }}")
        };
        if self.lanes.contains(&1) {
            caller("one", "")?;
        }
        if self.lanes.iter().any(|&lanes| lanes > 1) {
            caller("many", LANES_PREFIX)?;
        }

        writeln!(
            text,
            "CORTADO_ENTRY const struct cortado_kernel *{ENTRY_PREFIX}{kernel}(void) {{"
        )?;
        let lanes =
            Cpu::ALL.map(|cpu| format!("cortado_{} = {}", cpu.name(), self.lanes[cpu as usize]));
        writeln!(text, "  enum {{ {} }};", lanes.join(", "))?;
        let sizes = (self.parameters.iter()).map(|(size, parts)| format!("{{{size}, {parts}}}"));
        let sizes = sizes.collect::<Vec<_>>().join(", ");
        writeln!(
            text,
            "  static const struct cortado_parameter cortado_sizes[] = {{{sizes}}};"
        )?;
        writeln!(
            text,
            "  static const struct cortado_kernel cortado_variants[] = {{"
        )?;
        for cpu in Cpu::ALL {
            let kind = if self.lanes[cpu as usize] > 1 {
                "many"
            } else {
                "one"
            };
            let shape = format!("{}, {tensor}, {count}", self.scalar.bytes());
            writeln!(
                text,
                "    {{cortado_{}, {shape}, cortado_sizes, cortado_{kind}_{kernel}}},",
                cpu.name()
            )?;
        }
        let choice = "CORTADO_HAS_NEON ? 3 : CORTADO_HAS_AVX512 ? 2 : CORTADO_HAS_AVX2 ? 1 : 0";
        writeln!(text, "  }};\n  return &cortado_variants[{choice}];\n}}")
    }
}

/// The interface, and the loop in each of these precisions.
pub fn fixed(scalars: impl IntoIterator<Item = Scalar>) -> String {
    let mut text = String::from(include_str!("interface.h"));
    for real in scalars.into_iter().map(Scalar::name) {
        text += &format!("#ifndef CORTADO_MESH_1_{real}\n#define CORTADO_MESH_1_{real}\n");
        text += &format!("#define cortado_real {real}\n");
        text += &format!("#define CORTADO_TYPED(cortado_name) cortado_##cortado_name##_{real}\n");
        text += include_str!("loop.h");
        text += "#undef cortado_real\n#undef CORTADO_TYPED\n#endif\n";
    }
    text
}

pub fn with_entries(entries: &[&Entry]) -> String {
    let is_used = |scalar: &Scalar| entries.iter().any(|entry| entry.scalar == *scalar);
    let mut text = fixed([Scalar::Double, Scalar::Single].into_iter().filter(is_used));
    for entry in entries {
        entry.write(&mut text).expect("a string takes any text");
    }
    text
}

/// A macro of `file` that would change what `text` means: it names a word, or a name that `CORTADO_TYPED` pastes.
pub fn macro_in_the_way(file: &File, text: &File) -> Option<String> {
    let tokens = text.source.tokens.iter().enumerate();
    let words = tokens.filter(|(_, token)| token.class == Class::Word);
    let mut names = words.map(|(at, _)| text.text(at)).flat_map(|word| {
        let pasted = [Scalar::Double, Scalar::Single];
        let pasted = pasted.map(|real| format!("cortado_{word}_{}", real.name()));
        pasted.into_iter().chain([word.to_string()])
    });
    names.find(|name| file.has_macro(name))
}
