//! The three ways in which a graph is rebuilt: new subscripts, split ranges, and equals for equals.

use super::{Affine, Graph, Index, Indices, Node, Op, Store, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Gives some indices new values, all at once.
pub struct Substitution {
    images: Vec<(Index, Affine)>,
    done: FxHashMap<Node, Node>,
    /// Whether a sum or a transpose has bound an index that the substitution reads or replaces.
    pub captured: bool,
}

impl Substitution {
    pub fn new(images: Vec<(Index, Affine)>) -> Self {
        Substitution {
            images,
            done: FxHashMap::default(),
            captured: false,
        }
    }

    pub fn subscript(&self, at: &Affine) -> Affine {
        at.substitute(|var| {
            self.images
                .iter()
                .find(|image| Var::Index(image.0) == var)
                .map(|image| image.1.clone())
        })
    }

    pub fn apply(&mut self, graph: &mut Graph, node: Node) -> Node {
        if !self
            .images
            .iter()
            .any(|image| graph.free(node).has(image.0))
        {
            return node;
        }
        if let Some(&known) = self.done.get(&node) {
            return known;
        }
        let op = match graph[node].clone() {
            Op::Load(array, at) => Op::Load(array, self.subscript(&at)),
            op => op.map(|operand| self.apply(graph, operand)),
        };
        let bound = match op {
            Op::Sum(index, _) => Indices::of(index),
            Op::Transpose(i, j, _) | Op::Mirror(i, j, _) => [i, j].into_iter().collect(),
            _ => Indices::NONE,
        };
        let is_captured = |(index, image): &(Index, Affine)| {
            bound.has(*index) || !Indices::in_subscript(image).common(bound).is_empty()
        };
        self.captured |= self.images.iter().any(is_captured);
        let result = graph.node(op);
        self.done.insert(node, result);
        result
    }
}

/// Whether `pieces` run through `0..extent` in order, each being `start` or `start + index`.
fn tiles(graph: &Graph, pieces: &[Affine], extent: usize) -> bool {
    let end = pieces
        .iter()
        .try_fold(0, |next, piece| match piece.terms() {
            _ if piece.constant != next => None,
            [] => Some(next + 1),
            &[(Var::Index(index), 1)] => Some(next + graph.extent(index) as i64),
            _ => None,
        });
    end == Some(extent as i64)
}

/// `body` on each piece of the range of `index`. It fails unless the pieces tile the range with fresh indices.
fn on_pieces(
    graph: &mut Graph,
    body: Node,
    index: Index,
    pieces: &[Affine],
    taken: Indices,
) -> Option<Vec<Node>> {
    let is_fresh = |piece: &Affine| Indices::in_subscript(piece).common(taken).is_empty();
    if !tiles(graph, pieces, graph.extent(index)) || !pieces.iter().all(is_fresh) {
        return None;
    }
    let instance = |piece: &Affine| {
        let mut substitution = Substitution::new(vec![(index, piece.clone())]);
        Some(substitution.apply(graph, body)).filter(|_| !substitution.captured)
    };
    pieces.iter().map(instance).collect()
}

/// A sum as the total of its sums over `pieces`.
pub fn split_sum(graph: &mut Graph, sum: Node, pieces: &[Affine]) -> Option<Node> {
    let Op::Sum(index, body) = graph[sum] else {
        return None;
    };
    let bodies = on_pieces(graph, body, index, pieces, graph.free(sum))?;
    let part = |(body, piece): (Node, &Affine)| {
        piece
            .indices()
            .next()
            .map_or(body, |(index, _)| graph.node(Op::Sum(index, body)))
    };
    let parts: Vec<Node> = bodies.into_iter().zip(pieces).map(part).collect();
    Some(graph.total(parts))
}

/// A sum as a nest of sums over `onto`, the digits of its index. They must be fresh, and count as far as it does.
pub fn reshape_sum(graph: &mut Graph, sum: Node, onto: &[Index]) -> Option<Node> {
    let Op::Sum(index, body) = graph[sum] else {
        return None;
    };
    let digits: Indices = onto.iter().copied().collect();
    let is_fresh = digits.len() == onto.len() && digits.common(graph.free(sum)).is_empty();
    if !is_fresh || graph.size(digits) != graph.extent(index) as u64 {
        return None;
    }
    let number = onto.iter().fold(Affine::default(), |number, &digit| {
        let shifted = number.scaled(graph.extent(digit) as i64);
        shifted.plus(&Affine::var(Var::Index(digit)), 1)
    });
    let mut substitution = Substitution::new(vec![(index, number)]);
    let body = substitution.apply(graph, body);
    let nest = onto
        .iter()
        .rfold(body, |body, &digit| graph.node(Op::Sum(digit, body)));
    (!substitution.captured).then_some(nest)
}

/// Each store that loops over `index` as one store for each of `pieces`.
pub fn split_loop(
    graph: &mut Graph,
    stores: &[Store],
    index: Index,
    pieces: &[Affine],
) -> Option<Vec<Store>> {
    let mut result = Vec::new();
    for store in stores {
        let loops = Indices::in_subscript(&store.at);
        if !loops.has(index) {
            result.push(store.clone());
            continue;
        }
        let values = on_pieces(
            graph,
            store.value,
            index,
            pieces,
            loops.minus(Indices::of(index)),
        )?;
        let at =
            |piece: &Affine| Substitution::new(vec![(index, piece.clone())]).subscript(&store.at);
        result.extend(values.into_iter().zip(pieces).map(|(value, piece)| Store {
            at: at(piece),
            value,
        }));
    }
    Some(result)
}

/// Puts equals for equals in a kernel.
pub struct Replacement<'a> {
    pub equations: &'a FxHashMap<Node, Node>,
    /// An inexact equation applies only to a node as it stands, and never inside a call or a divisor.
    pub exact: bool,
    pub used: FxHashSet<Node>,
    done: FxHashMap<Node, Node>,
}

impl<'a> Replacement<'a> {
    pub fn new(equations: &'a FxHashMap<Node, Node>, exact: bool) -> Self {
        Replacement {
            equations,
            exact,
            used: FxHashSet::default(),
            done: FxHashMap::default(),
        }
    }

    /// The new kernel, less the stores that now add zero.
    pub fn stores(&mut self, graph: &mut Graph, stores: &[Store]) -> Vec<Store> {
        let replaced: Vec<Store> = stores
            .iter()
            .map(|s| Store {
                at: s.at.clone(),
                value: self.node(graph, s.value),
            })
            .collect();
        replaced
            .into_iter()
            .filter(|store| graph.value(store.value) != Some(0.0))
            .collect()
    }

    fn lookup(&mut self, node: Node) -> Option<Node> {
        self.equations
            .get(&node)
            .copied()
            .inspect(|_| _ = self.used.insert(node))
    }

    /// A node is replaced if it has an equation as it stands, or else once its operands are replaced.
    fn node(&mut self, graph: &mut Graph, node: Node) -> Node {
        if let Some(known) = self.done.get(&node).copied().or_else(|| self.lookup(node)) {
            return known;
        }
        let op = match graph[node].clone() {
            Op::Apply(..) if !self.exact => return node,
            Op::Div(dividend, divisor) if !self.exact => {
                Op::Div(self.node(graph, dividend), divisor)
            }
            op => op.map(|operand| self.node(graph, operand)),
        };
        let rebuilt = graph.node(op);
        let result = if self.exact {
            self.lookup(rebuilt).unwrap_or(rebuilt)
        } else {
            rebuilt
        };
        self.done.insert(node, result);
        result
    }
}

/// Each of `sides` with the sum signs over `index` taken off. It fails unless each is a linear combination of the
/// sums that are `chosen`, with coefficients that are free of that index.
pub fn summand<const N: usize>(
    graph: &mut Graph,
    sides: [Node; N],
    index: Index,
    chosen: impl Fn(Node) -> bool,
) -> Option<[Node; N]> {
    let mut stripped = FxHashMap::<Node, Node>::default();
    let is_linear_step = |node: Node| matches!(graph[node], Op::Add(..) | Op::Neg(_) | Op::Mul(..));
    for node in graph.reach(&sides, |node| {
        graph[node].operands().filter(move |_| is_linear_step(node))
    }) {
        let inner = |node: Node| stripped.get(&node).copied();
        let scaled = |sum: Node, factor: Node| {
            inner(sum)
                .filter(|_| !graph.free(factor).has(index))
                .map(|summand| Op::Mul(summand, factor))
        };
        let op = match graph[node] {
            Op::Sum(over, body) if over == index && chosen(node) => Some(graph[body].clone()),
            Op::Const(_) if graph.value(node) == Some(0.0) => Some(graph[node].clone()),
            Op::Neg(a) => inner(a).map(Op::Neg),
            Op::Add(a, b) => inner(a).zip(inner(b)).map(|(a, b)| Op::Add(a, b)),
            Op::Mul(a, b) => scaled(b, a).or_else(|| scaled(a, b)),
            _ => None,
        };
        stripped.extend(op.map(|op| (node, graph.node(op))));
    }
    sides
        .iter()
        .all(|side| stripped.contains_key(side))
        .then(|| sides.map(|side| stripped[&side]))
}

/// `side` with the sum signs over `indices` taken off, from the outside in.
pub fn inside_sums(graph: &mut Graph, side: Node, indices: &[Index]) -> Option<Node> {
    let strip = |side, &index| Some(summand(graph, [side], index, |_| true)?[0]);
    indices.iter().try_fold(side, strip)
}

/// What stands inside the sums `own` of `left`, and inside the sums `other` of `source`. In the latter those
/// indices are `renamed`, and `i` and `j` have changed places.
pub fn transposed_summands(
    graph: &mut Graph,
    [left, source]: [Node; 2],
    [i, j]: [Index; 2],
    [own, other, renamed]: [&[Index]; 3],
) -> Option<[Node; 2]> {
    let (left, source) = (
        inside_sums(graph, left, own)?,
        inside_sums(graph, source, other)?,
    );
    let moves = other
        .iter()
        .copied()
        .zip(renamed.iter().copied())
        .chain([(i, j), (j, i)]);
    let images = moves
        .filter(|(from, to)| from != to)
        .map(|(from, to)| (from, Affine::var(Var::Index(to))));
    let mut substitution = Substitution::new(images.collect());
    let right = substitution.apply(graph, source);
    (!substitution.captured).then_some([left, right])
}
