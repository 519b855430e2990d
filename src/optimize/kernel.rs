//! The operators, for strategies of your own.

use crate::form::Form;
use crate::ir::Graph;
use crate::passes::Derivation;
use crate::passes::expand::expand;
use crate::passes::fold::fold;
use crate::passes::reassociate::reassociate;
use crate::passes::saturate::{Simplifier, simplify};
use crate::passes::zero_columns::skip_zero_columns;
use crate::plan::Planner;
use crate::record::MonomialRecord;
use crate::record::Treatment;
use crate::settings::tuning::passes::ZERO_RUN;
use crate::strategy::within_tensor_limit;
use std::collections::BTreeSet;

/// A kernel under rewriting. Each operator adds its steps to the certificate, and nothing else can change it.
pub struct Kernel {
    pub(crate) graph: Graph,
    pub(crate) derivation: Derivation,
    pub(crate) name: String,
    pub(crate) parameters: Vec<String>,
}

/// Terms that are pre-evaluated together or not at all.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Monomial {
    /// It holds until the next operator is applied.
    pub id: usize,
    pub expression: String,
    /// The operations that pre-evaluation would add; negative if it saves some. `None` if it is not allowed.
    pub theta: Option<i64>,
    pub table_bytes: u64,
}

/// One of the arrays that a kernel adds to, or the value that it returns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    pub name: String,
    /// The parameters that what it gets depends on, in their order.
    pub depends_on: Vec<String>,
}

impl Kernel {
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The additions, multiplications, divisions and calls in one call of the kernel as it stands.
    pub fn operations(&self) -> u64 {
        self.derivation.operations(&self.graph)
    }

    /// Its outputs, in the order of their parameters.
    pub fn outputs(&mut self) -> Vec<Output> {
        let graph = &mut self.graph;
        let mut read = vec![BTreeSet::new(); graph.outputs.all().len()];
        for store in self.derivation.stores() {
            let own = &mut read[graph.outputs.position(&store.at)];
            own.extend(graph.selecting(&store.at));
            own.extend(graph.arguments(store.value).iter());
        }
        let name = |at: usize| self.parameters[at].clone();
        let outputs = graph.outputs.all().iter().zip(read);
        outputs
            .map(|(output, read)| Output {
                name: output.name.clone(),
                depends_on: read.into_iter().map(name).collect(),
            })
            .collect()
    }

    fn planner(&mut self) -> Planner<'_> {
        Planner::new(&mut self.graph, &self.derivation, Simplifier::default())
    }

    fn apply(&mut self, pass: impl FnOnce(&mut Graph, &Derivation) -> Derivation) -> &mut Self {
        self.derivation = pass(&mut self.graph, &self.derivation);
        self
    }

    fn treat_all(&mut self, treatment: Treatment) -> &mut Self {
        let mut planner = self.planner();
        self.derivation = planner.carry_out(
            &planner
                .base
                .with(treatment, 0..planner.form.monomials.len()),
        );
        self
    }

    pub fn monomials(&mut self) -> Vec<Monomial> {
        let parameters = self.parameters.clone();
        let public = |m: MonomialRecord| Monomial {
            id: m.id,
            theta: m.theta.filter(|_| m.stable),
            table_bytes: m.table_bytes,
            expression: m.expression,
        };
        self.planner()
            .monomials(&parameters)
            .into_iter()
            .map(public)
            .collect()
    }

    /// Writes out short sums over a cell, and folds zeros, ones, signs and powers of two.
    pub fn fold(&mut self) -> &mut Self {
        self.apply(fold)
    }

    /// Regroups products and sums so that the operands that vary least leave the inner loops.
    pub fn reassociate(&mut self) -> &mut Self {
        self.apply(reassociate)
    }

    /// Looks for cheaper scalar code by equality saturation.
    pub fn simplify(&mut self) -> &mut Self {
        self.apply(|graph, kernel| simplify(graph, kernel, &mut Simplifier::default()))
    }

    /// Splits loops so that long runs of zero columns in tables are skipped.
    pub fn skip_zero_columns(&mut self) -> &mut Self {
        self.apply(|graph, kernel| skip_zero_columns(graph, kernel, ZERO_RUN))
    }

    /// Multiplies out the test and trial functions.
    pub fn expand(&mut self) -> &mut Self {
        self.apply(|graph, kernel| {
            let form = Form::new(graph, kernel.stores());
            expand(graph, kernel, &form, true).kernel
        })
    }

    /// Sharing elimination: factorizes the symbols of a minimum cover of each sharing graph.
    pub fn factorize(&mut self) -> &mut Self {
        self.treat_all(Treatment::Quadrature)
    }

    /// Generalized code motion: moves the cell factors out of the sums over points.
    pub fn hoist(&mut self) -> &mut Self {
        self.treat_all(Treatment::Hoisted)
    }

    /// Pre-evaluates the monomials with these ids, and factorizes the rest. It fails with the reason, and
    /// changes nothing, if one of them cannot be pre-evaluated or the tables would pass 8 MiB.
    pub fn pre_evaluate(&mut self, ids: &[usize]) -> Result<&mut Self, String> {
        let parameters = self.parameters.clone();
        let mut planner = self.planner();
        let monomials = planner.monomials(&parameters);
        if let Some(id) = ids.iter().find(|&&id| id >= monomials.len()) {
            return Err(format!("there is no monomial {id}"));
        } else if let Some((id, barrier)) =
            ids.iter().find_map(|&id| Some((id, planner.barrier(id)?)))
        {
            return Err(format!("monomial {id}: {barrier}"));
        }
        within_tensor_limit(ids.iter().map(|&id| &monomials[id]))
            .map_err(|reason| reason.to_string())?;
        self.derivation = planner.carry_out(
            &planner
                .base
                .with(Treatment::PreEvaluated, ids.iter().copied()),
        );
        Ok(self)
    }
}
