//! What was decided about the loop over the mesh.

use crate::ir::Function;
use checker::mesh::text::{Entry, Obstacle};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MeshLoop {
    /// What the vector lanes of the loop's kernel hold. It is absent if there is no loop.
    pub lanes: Option<Lanes>,
    /// The predicted cycles for one cell. Gathering and scattering cost both ways about the same, and are left out.
    pub cycles_within_a_cell: u64,
    /// Absent where the target has no vectors, or the temporaries of a batch would not fit.
    pub cycles_across_cells: Option<u64>,
    /// Why the lanes are not cells, although the model predicts a gain.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub withdrawn: Option<String>,
    /// Why an optimized kernel has no loop.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub obstacle: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Lanes {
    AcrossCells,
    WithinACell,
}

impl Lanes {
    pub fn of(entry: &Entry) -> Lanes {
        match entry.lanes.iter().any(|&lanes| lanes > 1) {
            true => Lanes::AcrossCells,
            false => Lanes::WithinACell,
        }
    }
}

impl MeshLoop {
    /// The lanes that the time model predicts to be quicker.
    pub fn quicker(&self) -> Lanes {
        match self.cycles_across_cells {
            Some(cycles) if cycles < self.cycles_within_a_cell => Lanes::AcrossCells,
            _ => Lanes::WithinACell,
        }
    }

    pub fn least_cycles(&self) -> u64 {
        let across = self.cycles_across_cells.unwrap_or(u64::MAX);
        across.min(self.cycles_within_a_cell)
    }

    /// The lanes that follow from the predictions and the reasons.
    pub fn choice(&self) -> Option<Lanes> {
        match (&self.obstacle, &self.withdrawn) {
            (Some(_), _) => None,
            (None, Some(_)) => Some(Lanes::WithinACell),
            (None, None) => Some(self.quicker()),
        }
    }
}

/// Why a kernel cannot be written with a cell in each lane.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum NoLanes {
    #[error("`{0}` has no form that works on each lane by itself")]
    Operation(Function),
    #[error("the kernel computes in two precisions")]
    MixedPrecision,
    #[error("the kernel computes with an integer argument")]
    IntegerData,
    #[error("the temporaries of a batch do not fit on the stack")]
    Stack,
}

pub fn obstacle_in_words(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Contract => "the kernel does more than add to one tensor for one cell",
        Obstacle::Parameters => {
            "the kernel has a parameter that is no pointer, computes with an integer argument, or has too many"
        }
        Obstacle::MixedPrecision => "the kernel's arguments differ in precision",
        Obstacle::NegativeSubscript => "the kernel reads before the start of an argument",
    }
}
