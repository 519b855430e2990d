//! What a graph means: each node as a dense tensor over its free indices, in any number type.

use super::transform::Substitution;
use super::{Affine, Argument, Array, Graph, Indices, Node, Op, Store, Var, roots};
use crate::c::limit;
use crate::c::run::Span;
use crate::numbers::Numbers;
use rustc_hash::FxHashMap;

/// The most entries alive at once, and the most operations.
const MEMORY_LIMIT: u64 = 1 << 26;
const WORK_LIMIT: u64 = 4 * limit::STEPS;

#[derive(Debug, PartialEq)]
pub enum Fault {
    OutOfRange,
    TooLarge,
}

/// A term of a sum's body: whether it is negated, and one or two factors.
type Term = (bool, Node, Option<Node>);

/// Splits the body of a sum into products, so that it is never held whole in memory.
fn terms(graph: &Graph, body: Node) -> Vec<Term> {
    let (mut found, mut pending, mut visits) = (Vec::new(), vec![(false, body)], 0);
    while let Some((negated, node)) = pending.pop() {
        visits += 1;
        match graph[node] {
            _ if graph.free(node) != graph.free(body) || visits > 4096 => {
                found.push((negated, node, None))
            }
            Op::Add(a, b) => pending.extend([(negated, a), (negated, b)]),
            Op::Neg(a) => pending.push((!negated, a)),
            Op::Mul(a, b) => found.push((negated, a, Some(b))),
            _ => found.push((negated, node, None)),
        }
    }
    found
}

/// The subscript of a tensor over `indices`. The last index runs fastest.
pub fn layout(graph: &Graph, indices: Indices) -> Affine {
    indices.iter().fold(Affine::default(), |at, index| {
        at.scaled(graph.extent(index) as i64)
            .plus(&Affine::var(Var::Index(index)), 1)
    })
}

/// Calls `visit` with the value of each subscript, for all values of `indices`.
#[inline(always)]
pub fn sweep<const N: usize>(
    graph: &Graph,
    indices: Indices,
    subscripts: [&Affine; N],
    runtimes: &[i64],
    mut visit: impl FnMut([i64; N]),
) {
    let axis = |index| {
        (
            graph.extent(index) as i64,
            subscripts.map(|at| at.coefficient(Var::Index(index))),
        )
    };
    let mut axes: Vec<(i64, [i64; N])> = indices.iter().map(axis).collect();
    // The first subscript is the one written: walk it in order, and never twice running in one place.
    axes.sort_by_key(|axis| (axis.1[0] == 0, axis.1[0].unsigned_abs()));
    let (extent, strides) = axes.first().copied().unwrap_or((1, [0; N]));
    let (mut counters, mut start) = (
        vec![0; axes.len()],
        subscripts.map(|at| at.origin(runtimes)),
    );
    loop {
        (0..extent).for_each(|step| visit(std::array::from_fn(|k| start[k] + step * strides[k])));
        let Some(carry) = (1..axes.len()).find(|&axis| counters[axis] + 1 < axes[axis].0) else {
            return;
        };
        for axis in 1..=carry {
            let steps = if axis == carry { 1 } else { -counters[axis] };
            counters[axis] += steps;
            start = std::array::from_fn(|k| start[k] + steps * axes[axis].1[k]);
        }
    }
}

pub struct Evaluator<'a, N: Numbers> {
    pub graph: &'a Graph,
    pub numbers: &'a mut N,
    pub runtimes: &'a [i64],
}

pub type Tensors<V> = FxHashMap<Node, Vec<V>>;

impl<N: Numbers> Evaluator<'_, N> {
    /// What the output holds over `span` after the kernel has run.
    pub fn kernel(
        &mut self,
        stores: &[Store],
        output: Argument,
        span: Span,
    ) -> Result<Vec<N::Value>, Fault> {
        self.kernel_given(stores, output, span, Tensors::default())
    }

    /// The same, where some reads have the tensors in `given`.
    pub(crate) fn kernel_given(
        &mut self,
        stores: &[Store],
        output: Argument,
        span: Span,
        given: Tensors<N::Value>,
    ) -> Result<Vec<N::Value>, Fault> {
        let (graph, tensors) = (self.graph, self.tensors_given(&roots(stores), given)?);
        let mut result: Vec<N::Value> = (span.0..=span.1)
            .map(|offset| self.numbers.input(output, offset))
            .collect();
        for Store { at, value } in stores {
            let loops = Indices::in_subscript(at);
            self.within(at, span)?;
            if graph.size(loops) > MEMORY_LIMIT {
                return Err(Fault::TooLarge);
            }
            let (tensor, numbers) = (&tensors[value], &mut *self.numbers);
            sweep(
                graph,
                loops,
                [at, &layout(graph, graph.free(*value))],
                self.runtimes,
                |[to, from]| {
                    let entry = &mut result[(to - span.0) as usize];
                    *entry = numbers.add(*entry, tensor[from as usize]);
                },
            );
        }
        Ok(result)
    }

    fn within(&self, at: &Affine, (first, last): Span) -> Result<(), Fault> {
        let (low, high) = at.span_in_call(|index| self.graph.extent(index), self.runtimes);
        if first <= low && high <= last {
            Ok(())
        } else {
            Err(Fault::OutOfRange)
        }
    }

    /// The tensor of each root, laid out by [`layout`].
    pub fn tensors(&mut self, roots: &[Node]) -> Result<Tensors<N::Value>, Fault> {
        self.tensors_given(roots, Tensors::default())
    }

    fn tensors_given(
        &mut self,
        roots: &[Node],
        mut given: Tensors<N::Value>,
    ) -> Result<Tensors<N::Value>, Fault> {
        let graph = self.graph;
        let needs = |node: Node| -> Vec<Node> {
            match graph[node] {
                Op::Sum(_, body) => terms(graph, body)
                    .into_iter()
                    .flat_map(|term| [Some(term.1), term.2])
                    .flatten()
                    .collect(),
                ref op => op.operands().collect(),
            }
        };
        let order = graph.reach(roots, needs);
        let (mut uses, mut work) = (FxHashMap::<Node, usize>::default(), 0u64);
        roots
            .iter()
            .for_each(|&root| *uses.entry(root).or_default() += 1);
        for &node in &order {
            let operands = needs(node);
            let steps = if let Op::Sum(index, _) = graph[node] {
                graph.extent(index) * operands.len().div_ceil(2)
            } else {
                1
            };
            work = work.saturating_add(graph.size(graph.free(node)).saturating_mul(steps as u64));
            operands
                .into_iter()
                .for_each(|operand| *uses.entry(operand).or_default() += 1);
        }
        let (mut tensors, mut alive) = (Tensors::default(), 0u64);
        for node in order {
            alive = alive.saturating_add(graph.size(graph.free(node)));
            if alive > MEMORY_LIMIT || work > WORK_LIMIT {
                return Err(Fault::TooLarge);
            }
            let tensor = match given.remove(&node) {
                Some(tensor) => tensor,
                None => self.tensor(node, &tensors)?,
            };
            tensors.insert(node, tensor);
            for operand in needs(node) {
                if *uses
                    .entry(operand)
                    .and_modify(|left| *left -= 1)
                    .or_default()
                    == 0
                {
                    alive -= tensors
                        .remove(&operand)
                        .map_or(0, |tensor| tensor.len() as u64);
                }
            }
        }
        Ok(tensors)
    }

    fn tensor(&mut self, node: Node, tensors: &Tensors<N::Value>) -> Result<Vec<N::Value>, Fault> {
        let (graph, runtimes, free) = (self.graph, self.runtimes, self.graph.free(node));
        let (own, zero) = (layout(graph, free), self.numbers.literal(0.0));
        let mut result = vec![zero; graph.size(free) as usize];
        let unit = [self.numbers.literal(1.0)];
        let operand = |node: Node| (&tensors[&node][..], layout(graph, graph.free(node)));
        match graph[node] {
            Op::Const(value) => result[0] = self.numbers.literal(value.into()),
            Op::Load(Array::Argument(argument), ref at) => {
                self.within(at, (i32::MIN.into(), i32::MAX.into()))?;
                sweep(graph, free, [&own, at], runtimes, |[to, from]| {
                    result[to as usize] = self.numbers.input(argument, from)
                });
            }
            Op::Load(Array::Table(table), ref at) => {
                let values = &graph.tables[table as usize];
                self.within(at, (i32::MIN.into(), i32::MAX.into()))?;
                sweep(graph, free, [&own, at], runtimes, |[to, from]| {
                    let entry = usize::try_from(from).ok().and_then(|from| values.get(from));
                    result[to as usize] = entry.map_or(zero, |&entry| self.numbers.entry(entry))
                });
            }
            Op::Load(Array::Local(_), _) => return Err(Fault::OutOfRange),
            Op::Sum(index, body) => {
                let (all, numbers) = (free.union(Indices::of(index)), &mut *self.numbers);
                for (negated, first, second) in terms(graph, body) {
                    let (a, a_at) = operand(first);
                    let (b, b_at) = second.map_or((&unit[..], Affine::default()), operand);
                    sweep(graph, all, [&own, &a_at, &b_at], runtimes, |[to, x, y]| {
                        let product = numbers.mul(a[x as usize], b[y as usize]);
                        let term = if negated {
                            numbers.neg(product)
                        } else {
                            product
                        };
                        result[to as usize] = numbers.add(result[to as usize], term);
                    });
                }
            }
            Op::Transpose(i, j, body) | Op::Mirror(i, j, body) => {
                let (source, straight) = operand(body);
                let [row, column] = [i, j].map(|index| Affine::var(Var::Index(index)));
                let exchanged = Substitution::new(vec![(i, column.clone()), (j, row.clone())])
                    .subscript(&straight);
                let (above_diagonal, is_mirror) =
                    (column.plus(&row, -1), matches!(graph[node], Op::Mirror(..)));
                sweep(
                    graph,
                    free,
                    [&own, &straight, &exchanged, &above_diagonal],
                    runtimes,
                    |[to, from, across, by]| {
                        result[to as usize] =
                            source[if is_mirror && by <= 0 { from } else { across } as usize];
                    },
                );
            }
            ref op => {
                let operands: Vec<_> = op.operands().map(operand).collect();
                let [(a, a_at), (b, b_at), (c, c_at)] =
                    [0, 1, 2].map(|at| &operands[at.min(operands.len() - 1)]);
                let numbers = &mut *self.numbers;
                sweep(
                    graph,
                    free,
                    [&own, a_at, b_at, c_at],
                    runtimes,
                    |[to, x, y, z]| {
                        let (x, y) = (a[x as usize], b[y as usize]);
                        result[to as usize] = match op {
                            Op::Add(..) => numbers.add(x, y),
                            Op::Mul(..) => numbers.mul(x, y),
                            Op::Div(..) => numbers.div(x, y),
                            Op::Apply(function, _) => {
                                numbers.apply(*function, &[x, y, c[z as usize]][..function.arity()])
                            }
                            _ => numbers.neg(x),
                        };
                    },
                );
            }
        }
        Ok(result)
    }
}
