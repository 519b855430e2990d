//! What the links ask of a kind of number.

use super::fields::{Element, Fields, SYMBOL};
use super::met::Met;
use super::roundings::Hash;
use super::{Numbers, Symbol};

/// A kind that knows each value exactly, as an element of two fields.
pub(crate) trait Exact: Numbers {
    fn element(value: Self::Value) -> Element;
    fn with_element(value: Self::Value, element: Element) -> Self::Value;
    fn fields(&mut self) -> &mut Fields;
    fn symbol(&mut self, symbol: Symbol) -> Self::Value;

    /// The hash of `value`, if the kernel relies on the way in which its last operation rounds.
    fn relied_on(_: Self::Value) -> Option<Hash> {
        None
    }

    /// The edges of the call that has just ended, if it records them.
    fn take_edges(&mut self) -> Met {
        Met::default()
    }
}

impl Exact for Fields {
    fn element(value: Element) -> Element {
        value
    }

    fn with_element(_: Element, element: Element) -> Element {
        element
    }

    fn fields(&mut self) -> &mut Fields {
        self
    }

    fn symbol(&mut self, symbol: Symbol) -> Element {
        self.in_each(|field, _| field.random([SYMBOL, symbol.number.into()]))
    }
}
