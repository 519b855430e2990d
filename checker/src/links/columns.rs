//! One evaluation that stands for every value of the free selectors.
//!
//! Where a kernel reads `T[facet][i]`, the value is a function of `facet`: a *column* of the table. Each distinct
//! function becomes one symbol, however the two files lay out their tables, and a constant one stays a number. What
//! holds for symbols holds for any numbers in their place, and so for each combination of facets.
//!
//! The converse is false, so a failure here refutes nothing.

use crate::c::affine::{Affine, Runtime, Selection, Selector};
use crate::c::program::{PlaceId, Program, accesses};
use crate::c::scalar::Scalar;
use crate::kernel::evaluate::{layout, sweep};
use crate::kernel::{Array, Node, Op};
use crate::numbers::Symbol;
use crate::rules::Chain;
use crate::selectors::{Selectors, behind, runtime_part};
use crate::subject::Subject;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// The most entries of tables that are looked at, and the most that are kept in distinct columns.
const WORK_LIMIT: u64 = 1 << 28;
const MEMORY_LIMIT: usize = 1 << 26;

#[derive(Clone, Copy)]
pub enum Column {
    Constant(f64),
    Varying(Symbol),
}

/// What a program reads in place of its tables.
#[derive(Default)]
pub struct View {
    /// Each with the type of its table.
    pub columns: Vec<(Column, Scalar)>,
    /// Where in `columns` each place starts.
    pub places: Vec<(PlaceId, i64)>,
}

/// The columns of one class of cases.
pub struct Views {
    /// One for each of `Subject::programs`.
    pub programs: Vec<View>,
    /// The tensor of each of the certificate's reads that depends on a free selector.
    pub reads: FxHashMap<Node, Vec<Column>>,
}

/// The views for each of `Subject::classes`. `None` if there is nothing to gain, or symbols cannot stand in.
pub fn views(subject: &Subject, chain: Option<&Chain>) -> Option<Vec<Views>> {
    let has_moved_tables = chain.is_some_and(|chain| !chain.moved_inside.is_empty());
    if subject.free.is_empty() || has_moved_tables {
        return None;
    }
    let mut namer = Namer {
        subject,
        keeps_signed_zeros: subject.programs().any(Program::sees_sign_of_zero),
        symbols: FxHashMap::default(),
        key: Vec::new(),
        work: 0,
        kept: 0,
    };
    let of_class = |&case: &usize| {
        let selection = &subject.cases[case].selection;
        let programs = subject.programs();
        let programs = programs.map(|program| namer.view(program, selection));
        Some(Views {
            programs: programs.collect::<Option<_>>()?,
            reads: match chain {
                Some(chain) => namer.reads(chain, selection)?,
                None => FxHashMap::default(),
            },
        })
    };
    subject.classes.iter().map(of_class).collect()
}

/// How the free selectors move a subscript.
struct Motion {
    /// The place of each among `Subject::free`, and how many values it takes.
    axes: Vec<(usize, usize)>,
    /// One for each combination. The last axis runs fastest.
    shifts: Vec<i64>,
}

/// The motions of one kernel's subscripts in one class of cases.
struct Motions<'a> {
    runtimes: &'a [Runtime],
    selection: &'a Selection,
    known: BTreeMap<Affine, Rc<Motion>>,
}

struct Namer<'a> {
    subject: &'a Subject,
    keeps_signed_zeros: bool,
    /// By the bits of the values, and then a mask of the axes. No hash stands in for them.
    symbols: FxHashMap<Vec<u64>, Symbol>,
    key: Vec<u64>,
    work: u64,
    kept: usize,
}

impl Namer<'_> {
    fn spend(&mut self, work: u64) -> Option<()> {
        self.work = self.work.saturating_add(work);
        (self.work <= WORK_LIMIT && self.kept <= MEMORY_LIMIT).then_some(())
    }

    fn motion(&mut self, motions: &mut Motions, at: &Affine) -> Option<Rc<Motion>> {
        let (part, Subject { ranges, free, .. }) = (runtime_part(at), self.subject);
        if let Some(known) = motions.known.get(&part) {
            return Some(known.clone());
        }
        let varied: Selectors = &behind(motions.runtimes, &part) & free;
        self.spend((ranges.combination_count(&varied) * motions.runtimes.len()) as u64)?;
        let axis = |(at, selector): (usize, &Selector)| {
            let is_varied = varied.contains(selector);
            is_varied.then(|| (at, ranges.count(selector)))
        };
        let motion = Rc::new(Motion {
            axes: free.iter().enumerate().filter_map(axis).collect(),
            shifts: ranges.shifts(motions.runtimes, &part, motions.selection, &varied)?,
        });
        motions.known.insert(part, motion.clone());
        Some(motion)
    }

    /// The column at `offset`. Outside its table it has zeros, as a certificate's read does. No program reads there.
    fn column(&mut self, table: &[f64], offset: i64, motion: &Motion) -> Column {
        let keeps_signed_zeros = self.keeps_signed_zeros;
        let bits = |shift: &i64| {
            let at = usize::try_from(offset.saturating_add(*shift)).ok();
            let value = at.and_then(|at| table.get(at)).copied().unwrap_or(0.0);
            if keeps_signed_zeros {
                value
            } else {
                value + 0.0
            }
            .to_bits()
        };
        self.key.clear();
        self.key.extend(motion.shifts.iter().map(bits));
        let mask = drop_idle_axes(&mut self.key, &motion.axes);
        if mask == 0 {
            return Column::Constant(f64::from_bits(self.key[0]));
        }
        self.key.push(mask);
        if let Some(&known) = self.symbols.get(&self.key) {
            return Column::Varying(known);
        }
        let values = self.key[..self.key.len() - 1].iter();
        let number = self.symbols.len() as u32;
        let symbol = Symbol::new(number, values.map(|&bits| f64::from_bits(bits)));
        self.kept += self.key.len();
        self.symbols.insert(self.key.clone(), symbol);
        Column::Varying(symbol)
    }

    fn view(&mut self, program: &Program, selection: &Selection) -> Option<View> {
        let mut motions = Motions {
            runtimes: &program.runtimes,
            selection,
            known: BTreeMap::new(),
        };
        let mut view = View::default();
        for ((array, part), spans) in runtime_reads(program) {
            let motion = self.motion(&mut motions, &part)?;
            if motion.axes.is_empty() {
                continue;
            }
            let array = &program.arrays[array];
            // Places that overlap share their columns. `next` is the offset that would follow the last of those.
            let mut next = i64::MIN;
            for (low, high, id) in spans {
                next = next.max(low);
                let start = view.columns.len() as i64 - next;
                view.places
                    .push((id, start + program.places[id as usize].offset.constant));
                for offset in next..=high {
                    self.spend(motion.shifts.len() as u64)?;
                    let column = self.column(array.constant()?, offset, &motion);
                    view.columns.push((column, array.scalar));
                }
                next = next.max(high + 1);
            }
        }
        Some(view)
    }

    /// `None` if a free selector does more in the certificate than choose entries of tables.
    fn reads(
        &mut self,
        chain: &Chain,
        selection: &Selection,
    ) -> Option<FxHashMap<Node, Vec<Column>>> {
        let graph = &chain.graph;
        let mut motions = Motions {
            runtimes: &graph.runtimes,
            selection,
            known: BTreeMap::new(),
        };
        let mut roots = Vec::new();
        for store in super::ends(chain).flatten() {
            let is_fixed = self.motion(&mut motions, &store.at)?.axes.is_empty();
            is_fixed.then(|| roots.push(store.value))?;
        }
        let (mut reads, zeros) = (FxHashMap::default(), vec![0; graph.runtimes.len()]);
        for node in graph.below(&roots) {
            let Op::Load(array, at) = &graph[node] else {
                continue;
            };
            let motion = self.motion(&mut motions, at)?;
            if motion.axes.is_empty() {
                continue;
            }
            let (&Array::Table(table), free) = (array, graph.free(node)) else {
                return None;
            };
            i32::try_from(at.constant).ok()?;
            self.spend(graph.size(free).saturating_mul(motion.shifts.len() as u64))?;
            let table = &graph.tables[table as usize];
            let mut tensor = vec![Column::Constant(0.0); graph.size(free) as usize];
            let subscripts = [&layout(graph, free), at];
            sweep(graph, free, subscripts, &zeros, |[to, from]| {
                tensor[to as usize] = self.column(table, from, &motion);
            });
            reads.insert(node, tensor);
        }
        Some(reads)
    }
}

/// The first and last offset of a place, without the run-time part of its subscript.
type PlaceSpan = (i64, i64, PlaceId);

/// The places whose subscripts have a run-time part, by their array and that part.
fn runtime_reads(program: &Program) -> BTreeMap<(usize, Affine), BTreeSet<PlaceSpan>> {
    let (mut found, zeros) = (BTreeMap::new(), vec![0; program.runtimes.len()]);
    let extent = |index: u32| program.extents[index as usize];
    for (id, _) in accesses(&program.body) {
        let place = &program.places[id as usize];
        if place.offset.runtimes().next().is_some() {
            let (low, high) = place.offset.span_in_call(extent, &zeros);
            let key = (place.array, runtime_part(&place.offset));
            let spans: &mut BTreeSet<_> = found.entry(key).or_default();
            spans.insert((low, high + i64::from(place.lanes) - 1, id));
        }
    }
    found
}

/// Takes out of `values` each axis along which they do not change, so that one function has one form.
/// It returns a mask of the axes that are left.
fn drop_idle_axes(values: &mut Vec<u64>, axes: &[(usize, usize)]) -> u64 {
    let (mut mask, mut stride) = (0, 1);
    for &(axis, count) in axes.iter().rev() {
        let repeats = |block: &[u64]| block[stride..] == block[..block.len() - stride];
        if values.chunks(stride * count).all(repeats) {
            let firsts = values.chunks(stride * count).map(|block| &block[..stride]);
            *values = firsts.flatten().copied().collect();
        } else {
            mask |= 1 << axis;
            stride *= count;
        }
    }
    mask
}
