//! Input that cannot be read.

use checker::c::file::File;
use checker::c::{Kind, Problem};

/// One of the texts given to a function of this crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The original C.
    First,
    /// The C that is compared with it.
    Second,
    Certificate,
}

/// A text that is not C or not a certificate, holds no kernel, or is past a stated limit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    pub input: Input,
    pub line: Option<u32>,
    pub cause: String,
}

impl Error {
    pub(crate) fn in_c(input: Input, problem: Problem) -> Error {
        Error {
            input,
            line: Some(problem.line),
            cause: problem.cause,
        }
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.line
            .map_or(Ok(()), |line| write!(f, "line {line}: "))?;
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

pub fn read_c(bytes: &[u8], input: Input) -> Result<File, Error> {
    let file = File::new(bytes).map_err(|problem| Error::in_c(input, problem))?;
    if file.kernels.is_empty() {
        let cause = "no kernel: the file defines no `void` function with a pointer argument, and no other that takes a pointer to reals";
        return Err(Error::in_c(input, Problem::new(Kind::Syntax, 1, cause)));
    }
    Ok(file)
}
