//! A certificate's graph, rebuilt with every reference checked.

use super::{Checked, refute};
use crate::c::limit;
use crate::c::program::Program;
use crate::certificate::{self, Proof};
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Role, Runtime, Store, Table, Var};

pub struct Imported {
    pub graph: Graph,
    nodes: Vec<Node>,
}

impl Imported {
    pub fn new(proof: &Proof, input: &Program) -> Checked<Imported> {
        let mut imported = Imported { graph: Graph::default(), nodes: Vec::new() };
        let is_extent = |&extent: &usize| (1..=limit::LOOP_EXTENT as usize).contains(&extent);
        if proof.indices.len() > Indices::CAPACITY || !proof.indices.iter().all(is_extent) {
            return refute("the certificate's indices are out of range");
        }
        for runtime in &proof.runtimes {
            if let Runtime::Lookup { at, .. } = runtime {
                imported.subscript(at)?;
            }
            imported.graph.runtimes.push(runtime.clone());
        }
        imported.graph.indices = proof.indices.iter().map(|&extent| (Role::Point, extent)).collect();
        let tables: Vec<_> = input.tables().map(|table| table.1).collect();
        for table in &proof.tables {
            let values = match table {
                certificate::Table::Values(values) => values,
                certificate::Table::Input(at) if *at < tables.len() => tables[*at],
                certificate::Table::Input(at) => return refute(format!("the first kernel has no table {at}")),
            };
            imported.graph.tables.push(Table {
                values: values.clone(),
                name: String::new(),
                input: None,
                derived: false,
            });
        }
        for op in &proof.nodes {
            op.operands().try_for_each(|operand| imported.node(operand).map(drop))?;
            match op {
                Op::Load(Array::Table(table), _) if *table as usize >= proof.tables.len() => {
                    return refute("an unknown table");
                }
                Op::Load(Array::Argument(argument), _) if Some(*argument) == input.output => {
                    return refute("a read of the output");
                }
                Op::Load(_, at) => imported.subscript(at)?,
                Op::Apply(function, arguments) if arguments.len() != function.arity() => {
                    return refute("a call with a wrong count");
                }
                Op::Sum(index, _) => imported.index(*index)?,
                _ => {}
            }
            let node = imported.graph.node(op.map(|operand| imported.nodes[operand.0 as usize]));
            imported.nodes.push(node);
            imported.shallow(node)?;
        }
        Ok(imported)
    }

    pub fn shallow(&self, node: Node) -> Checked {
        if self.graph.depth(node) > Graph::DEPTH_LIMIT { refute("an expression is too deep") } else { Ok(()) }
    }

    pub fn node(&self, node: Node) -> Checked<Node> {
        self.nodes
            .get(node.0 as usize)
            .map_or_else(|| refute(format!("node {} is not defined", node.0)), |&node| Ok(node))
    }

    pub fn index(&self, index: Index) -> Checked {
        if (index as usize) < self.graph.indices.len() {
            Ok(())
        } else {
            refute(format!("index {index} is not defined"))
        }
    }

    pub fn subscript(&self, at: &Affine) -> Checked {
        let is_small = |value: i64| i32::try_from(value).is_ok();
        at.terms().iter().try_for_each(|&(var, by)| match var {
            Var::Index(index) if is_small(by) => self.index(index),
            Var::Runtime(id) if is_small(by) && (id as usize) < self.graph.runtimes.len() => Ok(()),
            _ => refute("a subscript is out of range"),
        })
    }

    pub fn stores(&self, stores: &[Store]) -> Checked<Vec<Store>> {
        let store = |Store { at, value }: &Store| {
            let value = self.node(*value)?;
            self.subscript(at)?;
            if !self.graph.free(value).minus(Indices::in_subscript(at)).is_empty() {
                return refute("a stored value has an index that no loop binds");
            }
            Ok(Store { at: at.clone(), value })
        };
        stores.iter().map(store).collect()
    }
}
