//! The operators, for strategies of your own.

use crate::options::Target;
use crate::plan::build::Treatment;
use crate::plan::{Planner, within_tensor_limit};
use crate::rewrite::Derivation;
use crate::rewrite::saturate::Simplifier;

/// A kernel under rewriting. Each operator adds its steps to the certificate, and nothing else can change it.
pub struct Kernel {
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

impl Kernel {
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The additions, multiplications, divisions and calls in one call of the kernel as it stands.
    pub fn operations(&self) -> u64 {
        self.derivation.operations()
    }

    fn planner(&mut self) -> Planner<'_> {
        Planner::new(&mut self.derivation, Simplifier::default(), Target::default())
    }

    pub fn monomials(&mut self) -> Vec<Monomial> {
        let parameters = self.parameters.clone();
        let public = |m: crate::certificate::Monomial| Monomial {
            id: m.id,
            theta: m.theta.filter(|_| m.stable),
            table_bytes: m.table_bytes,
            expression: m.expression,
        };
        self.planner().monomials(&parameters).into_iter().map(public).collect()
    }

    /// Writes out short sums over a cell, and folds zeros, ones, signs and powers of two.
    pub fn fold(&mut self) -> &mut Self {
        self.derivation.fold_thoroughly();
        self
    }

    /// Regroups products and sums so that the operands that vary least leave the inner loops.
    pub fn reassociate(&mut self) -> &mut Self {
        self.derivation.reassociate();
        self
    }

    /// Looks for cheaper scalar code by equality saturation.
    pub fn simplify(&mut self) -> &mut Self {
        self.derivation.simplify(&mut Simplifier::default());
        self
    }

    /// Splits loops so that long runs of zero columns in tables are skipped.
    pub fn skip_zero_columns(&mut self) -> &mut Self {
        self.derivation.skip_zero_columns(2);
        self
    }

    /// Multiplies out the test and trial functions.
    pub fn expand(&mut self) -> &mut Self {
        self.planner().expand();
        self
    }

    /// Sharing elimination: factorizes the symbols of a minimum cover of each sharing graph.
    pub fn factorize(&mut self) -> &mut Self {
        self.planner().apply(Treatment::Quadrature, &[]);
        self
    }

    /// Generalized code motion: moves the cell factors out of the sums over points.
    pub fn hoist(&mut self) -> &mut Self {
        self.planner().apply_to_all(Treatment::Factored);
        self
    }

    /// Pre-evaluates the monomials with these ids, and factorizes the rest. It fails with the reason, and
    /// changes nothing, if one of them cannot be pre-evaluated or the tables would pass 8 MiB.
    pub fn pre_evaluate(&mut self, ids: &[usize]) -> Result<&mut Self, String> {
        let parameters = self.parameters.clone();
        let mut planner = self.planner();
        let monomials = planner.monomials(&parameters);
        let chosen = ids.iter().map(|&id| match monomials.get(id) {
            Some(monomial) if monomial.reason.is_empty() => Ok(monomial),
            Some(monomial) => Err(format!("monomial {id}: {}", monomial.reason)),
            None => Err(format!("there is no monomial {id}")),
        });
        within_tensor_limit(chosen.collect::<Result<Vec<_>, _>>()?.into_iter())?;
        planner.apply(Treatment::PreEvaluated, ids);
        Ok(self)
    }
}
