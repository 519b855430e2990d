//! What a form calls the things in its kernel. python/cortado/_names.py finds them, and no check reads them.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// It is also the schema of `form.json` in the plug-in's cache.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Labels {
    /// The variable that holds the form, and the line that compiled it.
    pub name: Option<String>,
    pub location: Option<String>,
    pub rank: Option<u32>,
    pub integral_type: String,
    pub subdomains: Vec<Subdomain>,
    /// Absent if the host does not tell.
    pub functions: Option<Functions>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Subdomain {
    Marked(i64),
    /// All that no other integral claims.
    Rest(String),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Functions {
    /// The test function, and then the trial function.
    pub arguments: Vec<Function>,
    pub data: Vec<Datum>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Function {
    pub name: String,
    /// For each table that it is read through, the reference directions that it is differentiated in.
    pub tables: BTreeMap<String, Vec<u32>>,
}

/// One component of a coefficient, a constant or the coordinates, within the entries `first..=last` of `array`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Datum {
    #[serde(flatten)]
    pub function: Function,
    /// Such as `[1]` or `('+')`.
    pub part: String,
    pub is_geometry: bool,
    pub array: String,
    pub first: i64,
    pub last: i64,
}
