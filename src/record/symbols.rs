//! What the short names in an audit stand for.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// Constant on the cell. Each product of a monomial has its own.
    Cell,
    /// Constants at the points, such as the quadrature weights.
    Weight,
    /// A coefficient or one of its derivatives, at the points.
    Field,
    /// Any other scalar at the points. Each product has its own.
    Point,
    Test,
    Trial,
}

/// The entries `first..=last` of one of the kernel's parameters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Read {
    pub array: String,
    pub first: i64,
    pub last: i64,
    /// The symbol is this power of the one entry, times something that does not depend on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub power: Option<i32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    /// Its text in index notation, if it is one read. Sharing graphs name it so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    pub tables: Vec<String>,
    pub reads: Vec<Read>,
}

impl std::fmt::Display for Read {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        if self.first == self.last {
            write!(f, "{}[{}]", self.array, self.first)
        } else {
            write!(f, "{}[{}…{}]", self.array, self.first, self.last)
        }
    }
}

impl Symbol {
    pub fn definition(&self) -> String {
        let reads = self.reads.iter().map(Read::to_string);
        let data = reads.collect::<Vec<_>>().join(", ");
        let tables = self.tables.join(", ");
        let sources = match (&self.code, data.is_empty(), tables.is_empty()) {
            (Some(code), ..) if *code == self.name => String::new(),
            (Some(code), ..) => format!(", {code}"),
            (_, true, true) => ", a number".into(),
            (_, true, false) => format!(", from {tables}"),
            (_, false, true) => format!(", from {data}"),
            (_, false, false) => format!(", from {data} and {tables}"),
        };
        let what = match self.kind {
            Kind::Cell => "each product's own factor, constant on the cell",
            Kind::Weight => "a weight at each point",
            Kind::Field => "a coefficient at each point",
            Kind::Point => "each product's own factor at each point",
            Kind::Test => "a test function",
            Kind::Trial => "a trial function",
        };
        format!("{what}{sources}")
    }
}
