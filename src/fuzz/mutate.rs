//! The corpus's kernels, changed token by token and crossed with each other.

use super::oracle::SUMS_STAY_WHOLE;
use super::{Random, pick};
use crate::ir::rounding::Care;
use crate::lift::Reading;
use checker::c::file::{File, Shape};
use checker::c::prelude;
use rand::RngExt;
use std::ops::Range;

/// Larger kernels would take the time of many small ones.
const MOST_TOKENS: usize = 20_000;

/// One kernel, with what it needs from its file.
#[derive(Clone)]
pub struct Specimen {
    preamble: String,
    header: Vec<String>,
    body: Vec<String>,
}

impl Specimen {
    pub fn all_in(bytes: &[u8]) -> Vec<Specimen> {
        let Ok(file) = File::new(bytes) else {
            return Vec::new();
        };
        let words = |tokens: Range<usize>| {
            tokens
                .map(|at| file.text(at).to_string())
                .collect::<Vec<_>>()
        };
        let claim = if String::from_utf8_lossy(bytes).contains("FFCx") {
            SUMS_STAY_WHOLE
        } else {
            ""
        };
        let specimen = |&item: &usize| {
            let reading = Reading::new(&file, item).ok()?;
            reading.lift(&file, Care::Ordinary).ok()?;
            let program = reading.program;
            let is_needed = |&other: &usize| {
                program.uses.contains(&other)
                    || file.items[other].shape == Shape::Directive
                        && (file.text(file.items[other].tokens.start + 1) == "define"
                            || file.text(file.items[other].tokens.start + 3) == "complex")
            };
            let needed: String = (0..item)
                .filter(is_needed)
                .map(|other| {
                    // A macro's parameters must touch its name.
                    let spelled = file.spelling(file.items[other].tokens.clone());
                    let word = |(text, touches): (&[u8], bool)| {
                        format!(
                            "{}{}",
                            if touches { "" } else { " " },
                            String::from_utf8_lossy(text)
                        )
                    };
                    let text: String = spelled.map(word).collect();
                    text.replace("< complex . h >", "<complex.h>") + "\n"
                })
                .collect();
            let (header, end) = (file.header(item), file.items[item].tokens.end);
            let preamble = format!(
                "{claim}\n#include <math.h>\n#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n{needed}"
            );
            Some(Specimen {
                preamble,
                body: words(header.end..end),
                header: words(header),
            })
        };
        let is_small = |specimen: &Specimen| {
            specimen.body.len() <= MOST_TOKENS
                && !specimen
                    .body
                    .iter()
                    .any(|word| prelude::is_reserved(word) || word == "#")
        };
        file.kernels
            .iter()
            .filter_map(specimen)
            .filter(is_small)
            .collect()
    }

    fn parameters(&self) -> impl Iterator<Item = &String> {
        self.header.iter().skip_while(|&word| word != "(")
    }

    fn mutate(&mut self, random: &mut Random) {
        let body = &mut self.body;
        let class = random.random_range(0..6);
        let is_table = |at: usize| body[at + 1] == "[" && body[at].starts_with(char::is_alphabetic);
        let fits = |&at: &usize| match class {
            0 => {
                matches!(body[at].as_str(), "+" | "-" | "*")
                    && !body[at - 1].starts_with(|c: char| c.is_ascii_digit())
                    && !body[at + 1].starts_with(|c: char| c.is_ascii_digit())
            }
            1 => body[at].contains('.') && body[at].parse::<f64>().is_ok(),
            2 => body[at - 1] == "<" && body[at].parse::<usize>().is_ok_and(|bound| bound > 1),
            3 => is_table(at) && matches!(body[at - 1].as_str(), "*" | "+"),
            _ => body[at] == "+=",
        };
        let sites: Vec<usize> = (1..body.len() - 1).filter(fits).collect();
        if sites.is_empty() {
            return;
        }
        let at = *pick(&sites, random);
        body[at] = match class {
            0 => pick(&["+", "-", "*"], random).to_string(),
            1 => format!(
                "{:?}",
                body[at].parse::<f64>().unwrap_or(1.0)
                    * pick(&[0.0, -1.0, 2.0, 0.37, 1.0 + 1e-12], random)
            ),
            2 => (body[at].parse::<usize>().unwrap_or(2) - 1).to_string(),
            3 => body[*pick(&sites, random)].clone(),
            4 => "-=".into(),
            _ => "+= 0.75 *".into(),
        };
    }
}

/// One statement on a line, so that shrinking can drop whole lines.
fn laid_out(words: &[String]) -> String {
    let (mut text, mut parentheses, mut in_initializer) = (String::new(), 0, false);
    for word in words {
        parentheses += i32::from(word == "(") - i32::from(word == ")");
        in_initializer = word != ";" && (in_initializer || word == "=" && parentheses == 0);
        text += word;
        text.push(
            if parentheses == 0 && !in_initializer && matches!(word.as_str(), ";" | "{" | "}") {
                '\n'
            } else {
                ' '
            },
        );
    }
    text
}

pub fn offspring(specimens: &[Specimen], random: &mut Random) -> String {
    let mut child = pick(specimens, random).clone();
    if random.random_bool(0.3) {
        let mates: Vec<&Specimen> = specimens
            .iter()
            .filter(|mate| {
                mate.parameters().eq(child.parameters()) && mate.preamble == child.preamble
            })
            .collect();
        child.body = [
            &["{".into()],
            &child.body[..],
            &pick(&mates, random).body,
            &["}".into()],
        ]
        .concat();
    }
    (0..random.random_range(0..6)).for_each(|_| child.mutate(random));
    format!(
        "{}{}{}",
        child.preamble,
        laid_out(&child.header),
        laid_out(&child.body)
    )
}
