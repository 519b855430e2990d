//! Multiplies out the test and trial functions of each integrand.
//!
//! ```text
//! Σq s · (a·T[q,i] + b·U[q,i]) · T[q,j]   ⟶   Σq (s·a)·T[q,j]·T[q,i] + (s·b)·T[q,j]·U[q,i]
//! ```

use super::Derivation;
use crate::form::{Form, Integral};
use crate::ir::{Graph, Node, Op};
use checker::certificate::{Equation, Rule};

/// A linear combination of sums over one index.
#[derive(Clone)]
pub struct Combination {
    pub node: Node,
    pub sums: Vec<Node>,
}

pub struct Expanded {
    pub kernel: Derivation,
    /// What each integral of each block has become.
    pub integrals: Vec<Vec<Combination>>,
}

/// What is not summed over points is expanded only if it `includes_unsummed`.
pub fn expand(
    graph: &mut Graph,
    kernel: &Derivation,
    form: &Form,
    includes_unsummed: bool,
) -> Expanded {
    let (mut gathering, mut expansion, mut integrals) = (Vec::new(), Vec::new(), Vec::new());
    for block in &form.blocks {
        let gathered = graph.total(block.integrals.iter().map(|integral| integral.node));
        gathering.push(Equation {
            rule: Rule::Ring,
            left: block.store.value,
            right: gathered,
        });
        let expand = |Integral {
                          point,
                          node,
                          sums,
                          terms,
                          ..
                      }: &Integral| {
            let products: Vec<Node> = terms.iter().map(|term| term.product(graph)).collect();
            let body = graph.add_all(products);
            let (rule, expanded) = match *point {
                Some(point) => {
                    let sum = graph.node(Op::Sum(point, body));
                    (
                        Rule::Linearity {
                            sums: [sums, &[sum][..]].concat(),
                        },
                        Combination {
                            node: sum,
                            sums: vec![sum],
                        },
                    )
                }
                None => (
                    Rule::Ring,
                    Combination {
                        node: if includes_unsummed { body } else { *node },
                        sums: Vec::new(),
                    },
                ),
            };
            expansion.push(Equation {
                rule,
                left: *node,
                right: expanded.node,
            });
            expanded
        };
        integrals.push(block.integrals.iter().map(expand).collect());
    }
    let gathered = kernel.replace(graph, "re-association", gathering);
    Expanded {
        kernel: gathered.replace(graph, "expansion", expansion),
        integrals,
    }
}
