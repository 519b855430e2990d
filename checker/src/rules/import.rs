//! A certificate's graph, rebuilt with every reference checked.

use crate::c::limit;
use crate::c::program::Program;
use crate::certificate::{Proof, Table};
use crate::kernel::{Affine, Array, Graph, Index, Indices, Node, Op, Runtime, Store, Var};
use crate::verdict::{Checked, Flaw, Refusal, refute};

fn flawed<T>(flaw: Flaw) -> Checked<T> {
    refute(Refusal::Malformed(flaw))
}

pub struct Imported {
    pub graph: Graph,
    nodes: Vec<Node>,
}

impl Imported {
    pub fn new(proof: &Proof, input: &Program) -> Checked<Imported> {
        let mut imported = Imported {
            graph: Graph::default(),
            nodes: Vec::new(),
        };
        let is_extent = |&extent: &usize| (1..=limit::LOOP_EXTENT as usize).contains(&extent);
        if proof.indices.len() > Indices::CAPACITY || !proof.indices.iter().all(is_extent) {
            return flawed(Flaw::Extents);
        }
        for runtime in &proof.runtimes {
            if let Runtime::Lookup { at, .. } = runtime {
                imported.subscript(at)?;
            }
            imported.graph.runtimes.push(runtime.clone());
        }
        imported.graph.extents.clone_from(&proof.indices);
        let tables: Vec<_> = input.tables().map(|table| table.1).collect();
        for table in &proof.tables {
            imported.graph.tables.push(match table {
                Table::Values(values) => values.clone(),
                Table::Input(at) if *at < tables.len() => tables[*at].clone(),
                Table::Input(at) => return flawed(Flaw::Table(*at)),
            });
        }
        for op in &proof.nodes {
            imported.validate(op, input)?;
            let node = imported
                .graph
                .node(op.map(|operand| imported.nodes[operand.0 as usize]));
            imported.nodes.push(node);
            if imported.graph.depth(node) > Graph::DEPTH_LIMIT {
                return flawed(Flaw::Depth);
            }
        }
        Ok(imported)
    }

    fn validate(&self, op: &Op, input: &Program) -> Checked {
        op.operands()
            .try_for_each(|operand| self.node(operand).map(drop))?;
        match *op {
            Op::Load(Array::Table(table), _) if table as usize >= self.graph.tables.len() => {
                flawed(Flaw::Table(table as usize))
            }
            Op::Load(Array::Argument(argument), _) if Some(argument) == input.output => {
                flawed(Flaw::ReadsOutput)
            }
            Op::Load(_, ref at) => self.subscript(at),
            Op::Apply(function, ref arguments) if arguments.len() != function.arity() => {
                flawed(Flaw::Arity)
            }
            Op::Sum(index, _) => self.index(index),
            Op::Transpose(i, j, body) | Op::Mirror(i, j, body) => {
                [i, j].into_iter().try_for_each(|index| self.index(index))?;
                let free = self.graph.free(self.node(body)?);
                let is_square = i != j && self.graph.extent(i) == self.graph.extent(j);
                if is_square && free.has(i) && free.has(j) {
                    Ok(())
                } else {
                    flawed(Flaw::Transpose)
                }
            }
            _ => Ok(()),
        }
    }

    pub fn node(&self, node: Node) -> Checked<Node> {
        self.nodes
            .get(node.0 as usize)
            .map_or_else(|| flawed(Flaw::Node(node.0)), |&node| Ok(node))
    }

    pub fn index(&self, index: Index) -> Checked {
        if (index as usize) < self.graph.extents.len() {
            Ok(())
        } else {
            flawed(Flaw::Index(index))
        }
    }

    pub fn subscript(&self, at: &Affine) -> Checked {
        let is_small = |value: i64| i32::try_from(value).is_ok();
        at.terms().iter().try_for_each(|&(var, by)| match var {
            Var::Index(index) if is_small(by) => self.index(index),
            Var::Runtime(id) if is_small(by) && (id as usize) < self.graph.runtimes.len() => Ok(()),
            _ => flawed(Flaw::Subscript),
        })
    }

    pub fn stores(&self, stores: &[Store]) -> Checked<Vec<Store>> {
        let store = |Store { at, value }: &Store| {
            let value = self.node(*value)?;
            self.subscript(at)?;
            if !self
                .graph
                .free(value)
                .minus(Indices::in_subscript(at))
                .is_empty()
            {
                return flawed(Flaw::UnboundIndex);
            }
            Ok(Store {
                at: at.clone(),
                value,
            })
        };
        stores.iter().map(store).collect()
    }
}
