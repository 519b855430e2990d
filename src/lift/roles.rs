//! Names each loop by its use: it subscripts the output, or it is summed on the way there.

use super::fuse::{Fusion, fuse_directions};
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Graph, Index, Node, Op, Role, Store, Var};
use crate::settings::tuning::form::MOST_COMPONENTS;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// One store for each address. It fails only if the graph runs out of indices.
pub fn assign(graph: &mut Graph, mut pending: Vec<Store>) -> Option<Vec<Store>> {
    let mut values = BTreeMap::<Affine, Vec<Node>>::new();
    let mut done = FxHashMap::default();
    let mut substitutions = BTreeMap::new();
    pending.reverse();
    while let Some(store) = pending.pop() {
        let mut loops: Vec<(Index, i64)> = store.at.indices().collect();
        loops.sort_by_key(|term| std::cmp::Reverse(term.1.abs()));
        if let Some(store) = fuse_directions(graph, &store, &loops) {
            pending.push(store);
            continue;
        }
        if let Some(store) = loops
            .windows(2)
            .filter(|_| loops.len() > 2)
            .find_map(|pair| fused(graph, &store, pair[0].0, pair[1].0))
        {
            pending.push(store);
            continue;
        }
        let shortest = loops
            .iter()
            .map(|term| term.0)
            .min_by_key(|&index| graph.extent(index));
        if let Some(index) = shortest.filter(|&index| {
            loops.len() > 2 && graph.extent(index) <= MOST_COMPONENTS && pending.len() < 4096
        }) {
            for value in (0..graph.extent(index) as i64).rev() {
                let mut fix = Substitution::new(vec![(index, Affine::constant(value))]);
                pending.push(Store {
                    at: fix.subscript(&store.at),
                    value: fix.apply(graph, store.value),
                });
            }
            continue;
        }
        let rename = |(side, &(index, _)): (usize, &(Index, i64))| {
            Some((
                index,
                Affine::var(Var::Index(
                    graph.index_for(Role::Output(side as u32), graph.extent(index))?,
                )),
            ))
        };
        let images: Vec<_> = loops
            .iter()
            .enumerate()
            .map(rename)
            .collect::<Option<_>>()?;
        let substitution = substitutions
            .entry(images.clone())
            .or_insert_with(|| Substitution::new(images));
        let value = substitution.apply(graph, store.value);
        values
            .entry(substitution.subscript(&store.at))
            .or_default()
            .push(points(graph, value, &mut done)?);
    }
    let stores: Vec<Store> = values
        .into_iter()
        .map(|(at, terms)| Store {
            at,
            value: graph.add_all(terms),
        })
        .collect();
    Some(
        stores
            .into_iter()
            .filter(|store| graph.value(store.value) != Some(0.0))
            .collect(),
    )
}

/// The store with two of its loops as one, if they only ever meet as the directions of one basis function.
fn fused(graph: &mut Graph, store: &Store, outer: Index, inner: Index) -> Option<Store> {
    (!Fusion::separates(graph, store.value, [outer, inner], |_| true)).then_some(())?;
    let fusion = Fusion::new(graph, outer, inner, graph.role(outer))?;
    Some(Store {
        at: fusion.subscript(&store.at)?,
        value: fusion.apply(graph, store.value)?,
    })
}

/// Gives the role of a point to each sum on which `node` depends linearly.
fn points(graph: &mut Graph, node: Node, done: &mut FxHashMap<Node, Node>) -> Option<Node> {
    if let Some(&known) = done.get(&node) {
        return Some(known);
    }
    let op = match graph[node] {
        Op::Sum(index, body) if !graph.is_interpolation(node) => {
            let point = graph.index_for(Role::Point, graph.extent(index))?;
            Op::Sum(
                point,
                Substitution::new(vec![(index, Affine::var(Var::Index(point)))]).apply(graph, body),
            )
        }
        Op::Neg(a) => Op::Neg(points(graph, a, done)?),
        Op::Add(a, b) => Op::Add(points(graph, a, done)?, points(graph, b, done)?),
        Op::Mul(a, b) if graph.free(a).is_empty() != graph.free(b).is_empty() => {
            let (scale, tensor) = if graph.free(a).is_empty() {
                (a, b)
            } else {
                (b, a)
            };
            Op::Mul(scale, points(graph, tensor, done)?)
        }
        _ => return Some(node),
    };
    let result = graph.node(op);
    done.insert(node, result);
    Some(result)
}
