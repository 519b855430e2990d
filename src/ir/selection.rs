//! Permutations, which the graph writes as sums against tables of zeros and ones. They cost no multiplication.
//!
//! ```text
//! gather    W[a,b] = Σk (1 · P[a,k] · Q[b,k]) · w[k]
//! scatter   A[i]   = Σa Σb (1 · P[a,i] · Q[b,i]) · Z[a,b]
//! ```
//!
//! The leading 1 tells a selection from a product that the input has, where it would have been folded.

use super::{Array, Index, Node, Op};
use checker::kernel::Graph;

/// Each member, such as a basis function, has one value of each class index, and a sign. One that is zero has none.
#[derive(Clone, PartialEq)]
pub struct Selection {
    pub member: Index,
    pub classes: Vec<Index>,
    pub picks: Vec<Option<Pick>>,
}

#[derive(Clone, PartialEq)]
pub struct Pick {
    pub cell: Vec<usize>,
    pub is_negated: bool,
}

pub fn select(graph: &mut Graph, selectors: &[Node]) -> Node {
    let one = graph.constant(1.0);
    selectors.iter().fold(one, |product, &selector| {
        graph.node(Op::Mul(product, selector))
    })
}

/// The table reads that follow the leading 1.
fn selectors(graph: &Graph, node: Node) -> Option<Vec<Node>> {
    if graph.value(node) == Some(1.0) {
        return Some(Vec::new());
    }
    let (&Op::Mul(a, b), true) = (&graph[node], graph.is_constant(node)) else {
        return None;
    };
    let (rest, last) = if matches!(graph[b], Op::Load(..)) {
        (a, b)
    } else {
        (b, a)
    };
    matches!(graph[last], Op::Load(..)).then_some(())?;
    Some([selectors(graph, rest)?, vec![last]].concat())
}

impl Selection {
    pub fn of(graph: &Graph, node: Node) -> Option<Selection> {
        let mut found: Option<Selection> = None;
        for selector in selectors(graph, node)? {
            let Op::Load(Array::Table(table), at) = &graph[selector] else {
                return None;
            };
            let (member, _) = at.indices().find(|&(_, stride)| stride == 1)?;
            let members = graph.extent(member);
            let (class, _) = at.indices().find(|&(_, stride)| stride == members as i64)?;
            let entries = &graph.tables[*table as usize];
            let is_whole = at.constant == 0 && entries.len() == members * graph.extent(class);
            (is_whole && at.terms().len() == 2 && class != member).then_some(())?;

            let empty = Pick {
                cell: Vec::new(),
                is_negated: false,
            };
            let selection = found.get_or_insert_with(|| Selection {
                member,
                classes: Vec::new(),
                picks: vec![Some(empty); members],
            });
            (selection.member == member).then_some(())?;
            selection.classes.push(class);
            for (number, pick) in selection.picks.iter_mut().enumerate() {
                let column = entries[number..].iter().step_by(members).enumerate();
                let ones: Vec<_> = column.filter(|&(_, &entry)| entry != 0.0).collect();
                match (&ones[..], pick.as_mut()) {
                    ([], _) | (_, None) => *pick = None,
                    (&[(class, entry)], Some(pick)) if entry.abs() == 1.0 => {
                        pick.cell.push(class);
                        pick.is_negated ^= *entry < 0.0;
                    }
                    _ => return None,
                }
            }
        }
        found
    }

    /// The selection and the other factor of a product.
    pub fn times(graph: &Graph, node: Node) -> Option<(Selection, Node)> {
        let Op::Mul(a, b) = graph[node] else {
            return None;
        };
        let with = |selection: Node, other: Node| Some((Selection::of(graph, selection)?, other));
        with(a, b)
            .or_else(|| with(b, a))
            .filter(|&(_, other)| !graph.is_constant(other))
    }

    /// The selection and what it is applied to, if `node` is a gather or a scatter, or some of the sums of one.
    pub fn under_sums(graph: &Graph, node: Node) -> Option<(Selection, Node)> {
        let Op::Sum(index, body) = graph[node] else {
            return None;
        };
        let (selection, operand) =
            Self::times(graph, body).or_else(|| Self::under_sums(graph, body))?;
        (index == selection.member || selection.classes.contains(&index))
            .then_some((selection, operand))
    }

    /// The members that have a cell, each with its number.
    pub fn picked(&self) -> impl Iterator<Item = (usize, &Pick)> {
        let numbered = self.picks.iter().enumerate();
        numbered.filter_map(|(member, pick)| Some((member, pick.as_ref()?)))
    }

    pub fn cells(&self, graph: &Graph) -> usize {
        self.classes
            .iter()
            .map(|&class| graph.extent(class))
            .product()
    }

    /// The position of a member's cell, with the last class running fastest.
    pub fn position(&self, graph: &Graph, pick: &Pick) -> usize {
        let digits = self.classes.iter().zip(&pick.cell);
        digits.fold(0, |position, (&class, digit)| {
            position * graph.extent(class) + digit
        })
    }

    /// The member in each cell, if that is one to one and has no signs.
    pub fn permutation(&self, graph: &Graph) -> Option<Vec<usize>> {
        (self.cells(graph) == self.picked().count()).then_some(())?;
        let mut members = vec![None; self.cells(graph)];
        for (member, pick) in self.picked() {
            members[self.position(graph, pick)] = (!pick.is_negated).then_some(member);
        }
        members.into_iter().collect()
    }
}
