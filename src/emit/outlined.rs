//! Which tasks become helpers. A kernel of many blocks repeats a few shapes, and each shape is then compiled once.
//!
//! A C compiler's time grows faster than the length of a function, so this saves more than the text.

use super::schedule::{Key, Kind, Task};
use super::writer::Writer;
use crate::settings::tuning::emit::{MOST_INLINE_TASKS, MOST_OUTLINED_NODES};

impl Writer<'_> {
    pub fn is_outlined(&self, position: usize) -> bool {
        let is_worth_a_call = |(key, task): &(Key, Task)| {
            matches!(key.kind, Kind::Map | Kind::WriteOut(_))
                && key.loops.len() > 1
                && task.nodes.len() <= MOST_OUTLINED_NODES
        };
        self.width > 1
            && self.tasks_in_all_parts > MOST_INLINE_TASKS
            && is_worth_a_call(&self.schedule.tasks[position])
    }
}
