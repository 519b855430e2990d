//! A plan gives each monomial a treatment. The planner carries plans out, and a plan costs what its result does.

pub mod legend;
pub mod theta;

use crate::form::Form;
use crate::form::terms::{Term, gather};
use crate::ir::{Graph, Node, Op};
use crate::passes::Derivation;
use crate::passes::cover::Sharing;
use crate::passes::expand::{Combination, Expanded, expand};
use crate::passes::hoist::hoist;
use crate::passes::low_rank::Factors;
use crate::passes::pre_evaluate::{Moments, PreEvaluator};
use crate::passes::saturate::Simplifier;
use crate::passes::sharing::{Eliminator, Variant};
use crate::passes::stages::{Contribution, Route, Stage, follow};
use crate::passes::tables::{Tables, length};
use crate::record::Treatment;
use checker::certificate::{Equation, Rule};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    pub treatments: Vec<Treatment>,
    pub variant: Variant,
}

impl Plan {
    /// This plan, but with `treatment` for the monomials `ids`.
    pub fn with(&self, treatment: Treatment, ids: impl IntoIterator<Item = usize>) -> Plan {
        let mut plan = self.clone();
        ids.into_iter()
            .for_each(|id| plan.treatments[id] = treatment);
        plan
    }

    pub fn given(&self, treatment: Treatment) -> Vec<usize> {
        (0..self.treatments.len())
            .filter(|&id| self.treatments[id] == treatment)
            .collect()
    }
}

/// One block under one plan.
#[derive(Default)]
struct Built {
    /// Each integral after sharing elimination.
    integrals: Vec<Combination>,
    /// The block once the terms outside the sums are factorized too.
    factorized: Node,
    routes: Vec<Rc<Route>>,
    graphs: Vec<Rc<Sharing>>,
}

pub struct Planner<'a> {
    pub graph: &'a mut Graph,
    pub kernel: Derivation,
    pub form: Form,
    /// The cheapest way to leave every monomial in quadrature.
    pub base: Plan,
    eliminator: Eliminator,
    tables: Tables,
    moments: Moments,
    factors: FxHashMap<usize, Option<Factors>>,
    expanded: Option<Rc<Expanded>>,
    /// Each block, by the part of the plan that bears on it.
    blocks: FxHashMap<(usize, Plan), Rc<Built>>,
}

impl<'a> Planner<'a> {
    pub fn new(graph: &'a mut Graph, kernel: &Derivation, simplifier: Simplifier) -> Self {
        let form = Form::new(graph, kernel.stores());
        let plans = [(true, true), (true, false), (false, true), (false, false)].map(
            |(hoists_operands, regroups)| Plan {
                treatments: vec![Treatment::Quadrature; form.monomials.len()],
                variant: Variant {
                    hoists_operands,
                    regroups,
                },
            },
        );
        let mut planner = Planner {
            graph,
            kernel: kernel.clone(),
            form,
            base: plans[0].clone(),
            eliminator: Eliminator {
                simplifier,
                ..Eliminator::default()
            },
            tables: Tables::default(),
            moments: Moments::default(),
            factors: FxHashMap::default(),
            expanded: None,
            blocks: FxHashMap::default(),
        };
        let costs = plans.each_ref().map(|plan| planner.operations(plan));
        planner.base = plans[(0..plans.len()).min_by_key(|&at| costs[at]).unwrap_or(0)].clone();
        planner
    }

    pub fn has_low_rank(&mut self, id: usize) -> bool {
        self.factors
            .entry(id)
            .or_insert_with(|| Factors::new(self.graph, &self.form.monomials[id]))
            .is_some()
    }

    /// The bytes of the tables that `plan` pre-evaluates.
    pub fn table_bytes(&mut self, plan: &Plan) -> u64 {
        let blocks = self.blocks(plan);
        let routes = blocks.iter().flat_map(|built| &built.routes);
        let reads: BTreeSet<Node> = routes
            .flat_map(|route| &route.roundings)
            .filter(|(stage, _)| *stage == Stage::PreEvaluation)
            .map(|&(_, (_, read))| read)
            .collect();
        let entries = |read: Node| match &self.graph[read] {
            Op::Load(_, at) => length(self.graph, at),
            _ => 0,
        };
        reads.into_iter().map(entries).sum::<u64>() * self.graph.rule.scalar.bytes() as u64
    }

    pub fn operations(&mut self, plan: &Plan) -> u64 {
        self.carry_out(plan).operations(self.graph)
    }

    /// The sharing graphs that `plan` solves.
    pub fn sharing_graphs(&mut self, plan: &Plan) -> Vec<Rc<Sharing>> {
        self.blocks(plan)
            .iter()
            .flat_map(|built| built.graphs.iter().cloned())
            .collect()
    }

    /// The steps hold unless a monomial is `Omitted`. Plans share their blocks, so trying many is cheap.
    pub fn carry_out(&mut self, plan: &Plan) -> Derivation {
        let blocks = self.blocks(plan);
        let expanded = self
            .expanded
            .get_or_insert_with(|| Rc::new(expand(self.graph, &self.kernel, &self.form, false)))
            .clone();
        let mut sharing = Vec::new();
        let mut factorization = Vec::new();
        for (built, before) in blocks.iter().zip(&expanded.integrals) {
            let mut integrals = Vec::new();
            for (old, new) in before.iter().zip(&built.integrals) {
                if old.sums.is_empty() {
                    integrals.push(old.node);
                } else {
                    let rule = Rule::Linearity {
                        sums: [&old.sums[..], &new.sums].concat(),
                    };
                    sharing.push(Equation {
                        rule,
                        left: old.node,
                        right: new.node,
                    });
                    integrals.push(new.node);
                }
            }
            factorization.push(Equation {
                rule: Rule::Ring,
                left: self.graph.total(integrals),
                right: built.factorized,
            });
        }
        let shared = expanded
            .kernel
            .replace(self.graph, "sharing elimination", sharing);
        let factorized = shared.replace(self.graph, "factorization", factorization);
        follow(
            self.graph,
            &factorized,
            blocks.iter().flat_map(|built| &built.routes),
        )
    }

    fn blocks(&mut self, plan: &Plan) -> Vec<Rc<Built>> {
        let count = self.form.blocks.len();
        let build = |block: usize| {
            let pieces = self.form.blocks[block]
                .integrals
                .iter()
                .flat_map(|integral| &integral.pieces);
            let key = (
                block,
                Plan {
                    treatments: pieces
                        .map(|piece| plan.treatments[piece.monomial])
                        .collect(),
                    ..*plan
                },
            );
            let built = self
                .blocks
                .get(&key)
                .cloned()
                .unwrap_or_else(|| Rc::new(self.build(block, plan)));
            self.blocks.entry(key).or_insert(built).clone()
        };
        (0..count).map(build).collect()
    }

    fn build(&mut self, block: usize, plan: &Plan) -> Built {
        let mut built = Built::default();
        let mut values = Vec::new();
        let mut unsummed = Vec::<Term>::new();
        for at in 0..self.form.blocks[block].integrals.len() {
            let integral = &self.form.blocks[block].integrals[at];
            let stays = |piece: &crate::form::Piece| {
                plan.treatments[piece.monomial] == Treatment::Quadrature
            };
            let quadrature = self
                .eliminator
                .eliminate(self.graph, integral, plan.variant, stays);
            let mut products = Vec::new();
            let mut sums = quadrature.scalar_sums;
            for id in integral
                .pieces
                .iter()
                .map(|piece| piece.monomial)
                .collect::<BTreeSet<_>>()
            {
                let contribution = self.treat(id, block, plan.treatments[id]);
                products.extend(contribution.products);
                sums.extend(contribution.sums);
                built.routes.extend(contribution.routes);
            }
            let others = gather(self.graph, products);
            let value = quadrature
                .sum
                .map_or(others, |sum| self.graph.add(sum, others));
            let outside: Vec<Node> = quadrature
                .unsummed
                .iter()
                .map(|term| term.product(self.graph))
                .collect();
            sums.extend(quadrature.sum);
            built.integrals.push(Combination {
                node: self.graph.add_all([value].into_iter().chain(outside)),
                sums,
            });
            built.graphs.extend(quadrature.graph.map(Rc::new));
            values.push(value);
            unsummed.extend(quadrature.unsummed);
        }
        let (rest, sharing) = self.eliminator.covers.factorize(self.graph, unsummed);
        built.graphs.extend(sharing.map(Rc::new));
        built.factorized = self.graph.add_all(values.into_iter().chain([rest]));
        built
    }

    /// What a monomial that leaves quadrature adds to `block`.
    fn treat(&mut self, id: usize, block: usize, treatment: Treatment) -> Contribution {
        let monomial = &self.form.monomials[id];
        let graph = &mut *self.graph;
        let groups = monomial.groups_in(block);
        let tables = &mut self.tables;
        match (treatment, self.factors.get(&id)) {
            (
                Treatment::Quadrature
                | Treatment::Factorized
                | Treatment::Modal
                | Treatment::Omitted,
                _,
            ) => Contribution::default(),
            (Treatment::Compressed, Some(Some(factors))) => factors.compress(
                graph,
                groups,
                groups.len() == monomial.groups.len(),
                &mut self.eliminator.covers,
            ),
            (Treatment::Hoisted | Treatment::Compressed, _) => {
                hoist(graph, monomial.point, groups, None)
            }
            (Treatment::Tabulated, _) => hoist(graph, monomial.point, groups, Some(tables)),
            (Treatment::PreEvaluated, _) => {
                let splitter = &self.form.splitter;
                let moments = &mut self.moments;
                PreEvaluator {
                    splitter,
                    tables,
                    moments,
                }
                .pre_evaluate(graph, monomial.point, groups)
            }
        }
    }
}
