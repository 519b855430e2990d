//! Constructors that fold what is exact in floating point, and views that take sums and products apart.

use super::{Affine, Array, Graph, Index, Node, Op, Var};
use rustc_hash::FxHashMap;
use std::ops::Range;

impl Graph {
    /// The subscript that runs over `range` in the role of `index`, if there is room for its own index.
    pub fn piece_of(&mut self, index: Index, range: Range<usize>) -> Option<Affine> {
        match range.len() {
            1 => Some(Affine::constant(range.start as i64)),
            extent => Some(
                Affine::var(Var::Index(self.index_for(self.role(index), extent)?))
                    .shifted(range.start as i64),
            ),
        }
    }

    /// Whether `node` is negated, and what is left without the sign.
    pub fn unsigned(&mut self, node: Node) -> (bool, Node) {
        match (&self[node], self.value(node)) {
            (&Op::Neg(inner), _) => (true, inner),
            (_, Some(value)) if value < 0.0 => (true, self.constant(-value)),
            _ => (false, node),
        }
    }

    pub fn neg(&mut self, node: Node) -> Node {
        match (&self[node], self.value(node)) {
            (&Op::Neg(inner), _) => inner,
            (_, Some(value)) => self.constant(-value),
            _ => self.node(Op::Neg(node)),
        }
    }

    pub fn signed(&mut self, negated: bool, node: Node) -> Node {
        if negated { self.neg(node) } else { node }
    }

    pub fn add(&mut self, a: Node, b: Node) -> Node {
        match (self.value(a), self.value(b), &self[a], &self[b]) {
            (Some(0.0), ..) => b,
            (_, Some(0.0), ..) => a,
            (Some(x), Some(y), ..) if (x + y) - x == y && (x + y) - y == x => self.constant(x + y),
            (_, _, &Op::Neg(a), &Op::Neg(b)) => {
                let sum = self.node(Op::Add(a, b));
                self.neg(sum)
            }
            _ => self.node(Op::Add(a, b)),
        }
    }

    pub fn mul(&mut self, a: Node, b: Node) -> Node {
        let (first, a) = self.unsigned(a);
        let (second, b) = self.unsigned(b);
        let product = match (self.value(a), self.value(b)) {
            (Some(0.0), _) | (_, Some(1.0)) => a,
            (_, Some(0.0)) | (Some(1.0), _) => b,
            (Some(x), Some(y))
                if (1e-30..1e30).contains(&(x * y)) && x.mul_add(y, -(x * y)) == 0.0 =>
            {
                self.constant(x * y)
            }
            _ => self.node(Op::Mul(a, b)),
        };
        self.signed(first != second, product)
    }

    pub fn add_all(&mut self, terms: impl IntoIterator<Item = Node>) -> Node {
        terms
            .into_iter()
            .reduce(|sum, term| self.add(sum, term))
            .unwrap_or_else(|| self.constant(0.0))
    }

    pub fn mul_all(&mut self, factors: impl IntoIterator<Item = Node>) -> Node {
        factors
            .into_iter()
            .reduce(|product, factor| self.mul(product, factor))
            .unwrap_or_else(|| self.constant(1.0))
    }

    /// `Σ a · b`
    pub fn dot(&mut self, pairs: impl IntoIterator<Item = (Node, Node)>) -> Node {
        let products: Vec<Node> = pairs.into_iter().map(|(a, b)| self.mul(a, b)).collect();
        self.add_all(products)
    }

    /// The signed terms of a sum, from left to right. `opens` says which additions and signs to look into.
    pub fn addends(&self, node: Node, opens: impl Fn(Node) -> bool) -> Vec<(bool, Node)> {
        // A sum that reuses its parts can be exponentially long as a list.
        const MOST: usize = 1 << 16;
        let mut found = Vec::new();
        let mut pending = vec![(false, node)];
        while let Some((negated, node)) = pending.pop() {
            match self[node] {
                Op::Neg(inner) if opens(node) => pending.push((!negated, inner)),
                Op::Add(a, b) if found.len() < MOST && opens(node) => {
                    pending.extend([(negated, b), (negated, a)])
                }
                _ => found.push((negated, node)),
            }
        }
        found
    }

    /// The sign and the factors of a product. `opens` says which multiplications to look into.
    pub fn factors(&self, node: Node, opens: impl Fn(Node) -> bool) -> (bool, Vec<Node>) {
        const MOST: usize = 64;
        let mut negated = false;
        let mut found = Vec::new();
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            match self[node] {
                Op::Neg(inner) => {
                    negated = !negated;
                    pending.push(inner);
                }
                Op::Mul(a, b)
                    if found.len() + pending.len() < MOST
                        && opens(node)
                        && !self.rescales(node) =>
                {
                    pending.extend([b, a])
                }
                _ => found.push(node),
            }
        }
        (negated, found)
    }

    /// The two factors of an argument read times a table read, or times a product of table reads.
    pub fn weighted_entry(&self, node: Node) -> Option<(Node, Node)> {
        let Op::Mul(a, b) = self[node] else {
            return None;
        };
        match (&self[a], &self[b]) {
            (Op::Load(Array::Argument(_), _), Op::Load(..) | Op::Mul(..))
                if self.is_constant(b) =>
            {
                Some((a, b))
            }
            (Op::Load(..) | Op::Mul(..), Op::Load(Array::Argument(_), _))
                if self.is_constant(a) =>
            {
                Some((b, a))
            }
            _ => None,
        }
    }

    /// Whether `node` is `Σ w[k] · T[…, k]`: a coefficient, or its derivative, at a point.
    pub fn is_interpolation(&self, node: Node) -> bool {
        matches!(self[node], Op::Sum(_, body) if self.weighted_entry(body).is_some())
    }

    /// The run-time integers that `node` reads.
    pub fn runtimes_of(&self, node: Node) -> Vec<u32> {
        let read = self
            .loads(&[node])
            .flat_map(|load| load.1.runtimes().map(|term| term.0));
        read.collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The least value of a variable, and how many values it takes.
    pub fn range(&self, var: Var) -> (i64, usize) {
        match var {
            Var::Index(index) => (0, self.extent(index)),
            Var::Runtime(id) => {
                let (least, greatest) = self.runtime_spans[id as usize];
                (least, (greatest - least + 1).max(1) as usize)
            }
            Var::Element => (0, 1),
        }
    }

    /// Every value that a subscript can take.
    pub fn offsets(&self, at: &Affine) -> Vec<i64> {
        at.terms()
            .iter()
            .fold(vec![at.constant], |offsets, &(var, by)| {
                let (least, count) = self.range(var);
                offsets
                    .iter()
                    .flat_map(|offset| {
                        (least..least + count as i64).map(move |value| offset + by * value)
                    })
                    .collect()
            })
    }

    /// Outside its table it is zero.
    pub fn entry(&self, table: u32, offset: i64) -> f64 {
        usize::try_from(offset)
            .ok()
            .and_then(|offset| self.tables[table as usize].get(offset))
            .map_or(0.0, |&entry| entry)
    }

    /// Every value that a table read can give. The run-time integers vary fastest.
    pub fn entries(&self, node: Node) -> Option<Vec<f64>> {
        let Op::Load(Array::Table(table), at) = &self[node] else {
            return None;
        };
        Some(
            self.offsets(at)
                .into_iter()
                .map(|offset| self.entry(*table, offset))
                .collect(),
        )
    }

    /// How often each node under `roots` is an operand or a root.
    pub fn uses(&self, roots: &[Node]) -> FxHashMap<Node, usize> {
        let mut uses = FxHashMap::default();
        let operands = self
            .below(roots)
            .into_iter()
            .flat_map(|node| self[node].operands());
        operands
            .chain(roots.iter().copied())
            .for_each(|node| *uses.entry(node).or_default() += 1);
        uses
    }
}
