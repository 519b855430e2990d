//! Bytes to tokens: decoding, line splices, comments.

use super::limit;
use super::problem::{Kind, Problem};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Word,
    Number,
    Literal,
    Punctuation,
    /// The `#` that opens a directive.
    Hash,
    /// The end of a directive's line.
    EndOfDirective,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub class: Class,
    pub start: u32,
    pub end: u32,
    pub line: u32,
}

pub struct Source {
    /// The file as a compiler would be given it.
    pub bytes: Vec<u8>,
    /// The same with lines spliced, as a string if it is UTF-8. Tokens point here.
    spliced: Result<String, Vec<u8>>,
    /// For each splice, its position in `spliced` and the bytes removed up to and with it.
    splices: Vec<(usize, usize)>,
    pub tokens: Vec<Token>,
}

const PUNCTUATION: [&str; 23] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=",
    "-=", "*=", "/=", "%=", "&=", "|=", "^=", "##",
];

impl Source {
    pub fn new(bytes: &[u8]) -> Result<Source, Problem> {
        if bytes.len() > limit::FILE_BYTES {
            let cause = format!(
                "the file is larger than the limit of {} MiB",
                limit::FILE_BYTES >> 20
            );
            return Err(Problem::new(Kind::Limit, 1, cause));
        }
        let bytes = decode(bytes)?.into_owned();
        let (spliced, splices) = splice(&bytes)?;
        let spliced = String::from_utf8(spliced).map_err(|error| error.into_bytes());
        let mut source = Source {
            bytes,
            spliced,
            splices,
            tokens: Vec::new(),
        };
        source.tokens = source.scan()?;
        Ok(source)
    }

    fn spliced(&self) -> &[u8] {
        self.spliced
            .as_ref()
            .map_or_else(Vec::as_slice, String::as_bytes)
    }

    pub fn raw(&self, token: Token) -> &[u8] {
        &self.spliced()[token.start as usize..token.end as usize]
    }

    #[inline]
    pub fn text(&self, token: Token) -> &str {
        let text = match &self.spliced {
            Ok(whole) => whole.get(token.start as usize..token.end as usize),
            Err(_) => std::str::from_utf8(self.raw(token)).ok(),
        };
        text.unwrap_or("\"\u{fffd}\"")
    }

    /// Where the spliced byte at `position` stands in `bytes`.
    pub fn offset(&self, position: u32) -> usize {
        let before = self
            .splices
            .partition_point(|splice| splice.0 <= position as usize);
        position as usize + before.checked_sub(1).map_or(0, |last| self.splices[last].1)
    }

    fn scan(&self) -> Result<Vec<Token>, Problem> {
        let text = self.spliced();
        let mut tokens = Vec::new();
        let (mut at, mut newlines, mut line_is_fresh, mut in_directive) = (0, 1, true, false);
        while at <= text.len() {
            let line = newlines + self.splices.partition_point(|splice| splice.0 <= at) as u32;
            let refuse = |cause: String| Err(Problem::new(Kind::Syntax, line, cause));
            let rest = &text[at..];
            if tokens.len() >= limit::TOKENS {
                let cause = format!(
                    "the file is longer than the limit of {} tokens",
                    limit::TOKENS
                );
                return Err(Problem::new(Kind::Limit, line, cause));
            }
            let (class, length) = match rest {
                [] | [b'\n' | b'\r', ..] => {
                    let ends_directive = std::mem::take(&mut in_directive);
                    let token = Token {
                        class: Class::EndOfDirective,
                        start: at as u32,
                        end: at as u32,
                        line,
                    };
                    tokens.extend(ends_directive.then_some(token));
                    (at, newlines, line_is_fresh) = (at + newline(rest).max(1), newlines + 1, true);
                    continue;
                }
                [b' ' | b'\t' | 11 | 12, ..] => (None, 1),
                [b'/', b'/', ..] => (
                    None,
                    rest.iter()
                        .take_while(|byte| !b"\r\n".contains(byte))
                        .count(),
                ),
                [b'/', b'*', inside @ ..] => {
                    let Some(end) = inside.windows(2).position(|pair| pair == b"*/") else {
                        return refuse("this comment never ends".into());
                    };
                    newlines += count_lines(&inside[..end]);
                    (None, end + 4)
                }
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
                    (Some(Class::Number), number_length(rest))
                }
                [first, ..] if is_word(*first) || !first.is_ascii() && letter_length(rest) > 0 => {
                    let length = word_length(rest);
                    if rest[length - 1] == b'R' && rest.get(length) == Some(&b'"') {
                        return refuse(
                            "raw strings are refused: compilers disagree on where they end".into(),
                        );
                    }
                    (Some(Class::Word), length)
                }
                [b'"' | b'\'', ..] => match quoted_length(rest) {
                    Ok(length) => (Some(Class::Literal), length),
                    Err(to_line_end) if in_directive => (Some(Class::Literal), to_line_end),
                    Err(_) => return refuse("this quotation never ends".into()),
                },
                [b'%', b':' | b'>', ..] | [b'<', b'%' | b':', ..] | [b':', b'>', ..] => {
                    return refuse("digraphs are refused".into());
                }
                [b'#', ..] if line_is_fresh => {
                    in_directive = true;
                    (Some(Class::Hash), 1)
                }
                [b',' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b';', ..] => {
                    (Some(Class::Punctuation), 1)
                }
                [byte, ..] if in_directive || b"+-*/%<>=!&|^~?:.".contains(byte) => {
                    let long = PUNCTUATION
                        .iter()
                        .find(|long| rest.starts_with(long.as_bytes()));
                    (Some(Class::Punctuation), long.map_or(1, |long| long.len()))
                }
                [byte, ..] => {
                    return refuse(format!("stray '{}': this is not C", byte.escape_ascii()));
                }
            };
            if let Some(class) = class {
                tokens.push(Token {
                    class,
                    start: at as u32,
                    end: (at + length) as u32,
                    line,
                });
                line_is_fresh = false;
            }
            at += length;
        }
        Ok(tokens)
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

/// The bytes of the letter beyond ASCII that starts `text`, or 0.
fn letter_length(text: &[u8]) -> usize {
    let first = text[..text.len().min(4)]
        .utf8_chunks()
        .next()
        .and_then(|chunk| chunk.valid().chars().next());
    first
        .filter(|letter| !letter.is_ascii() && letter.is_alphabetic())
        .map_or(0, char::len_utf8)
}

fn word_length(text: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length += text[length..]
            .iter()
            .take_while(|&&byte| is_word(byte))
            .count();
        match letter_length(&text[length..]) {
            0 => return length,
            bytes => length += bytes,
        }
    }
}

fn newline(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

fn count_lines(text: &[u8]) -> u32 {
    (0..text.len())
        .filter(|&at| newline(&text[at..]) == 1)
        .count() as u32
}

fn number_length(text: &[u8]) -> usize {
    let continues = |pair: &&[u8]| {
        is_word(pair[1])
            || pair[1] == b'.'
            || (matches!(pair[1], b'+' | b'-') && b"eEpP".contains(&pair[0]))
    };
    1 + text.windows(2).take_while(continues).count()
}

/// The length of a quotation, or as the error the length to the end of its line.
fn quoted_length(text: &[u8]) -> Result<usize, usize> {
    let mut at = 1;
    while at < text.len() && newline(&text[at..]) == 0 {
        if text[at] == text[0] {
            return Ok(at + 1);
        }
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Err(at.min(text.len()))
}

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Any other encoding passes as bytes.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Problem> {
    let (units, unit): (_, fn(_) -> _) = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => return Ok(rest.into()),
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => (bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => (bytes, u16::from_be_bytes),
        _ => return Ok(bytes.into()),
    };
    let (pairs, odd) = units.as_chunks::<2>();
    match String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>()) {
        Ok(text) if odd.is_empty() => Ok(text.into_bytes().into()),
        _ => Err(Problem::new(
            Kind::Syntax,
            1,
            "the file starts as UTF-16, but is not valid UTF-16",
        )),
    }
}

type Splices = Vec<(usize, usize)>;

/// Joins lines that end in a backslash. As in C, this comes before comments are removed.
fn splice(bytes: &[u8]) -> Result<(Vec<u8>, Splices), Problem> {
    let (mut spliced, mut splices) = (Vec::with_capacity(bytes.len()), Vec::new());
    let mut at = 0;
    while at < bytes.len() {
        let refuse = |cause: &str| {
            Err(Problem::new(
                Kind::Syntax,
                1 + count_lines(&bytes[..at]),
                cause,
            ))
        };
        match &bytes[at..] {
            [0, ..] => return refuse("a zero byte: this is binary data, not C"),
            [b'?', b'?', last, ..] if b"=/'()!<>-".contains(last) => {
                return refuse("trigraphs are refused: their meaning depends on compiler flags");
            }
            [b'\\', rest @ ..] => {
                // GCC and Clang both splice across trailing blanks.
                let blanks = rest
                    .iter()
                    .take_while(|byte| b" \t\x0b\x0c".contains(byte))
                    .count();
                if let length @ 1.. = newline(&rest[blanks..]) {
                    at += 1 + blanks + length;
                    splices.push((spliced.len(), at - spliced.len()));
                    continue;
                }
            }
            _ => {}
        }
        spliced.push(bytes[at]);
        at += 1;
    }
    Ok((spliced, splices))
}
