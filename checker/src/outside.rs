//! The text around the kernels: it must stay as it is, apart from cortado's prelude and helpers.

use crate::c::file::{File, Item, Shape};
use crate::c::lex::Class;
use crate::c::{prelude, prototypes};
use crate::certificate::Proofs;
use crate::mesh::text::LANES_PREFIX;
use crate::verdict::Refusal;
use std::collections::{BTreeMap, BTreeSet};

/// The items of each kernel in the two files.
pub fn pair_kernels(
    files: [&File; 2],
    proofs: Option<&Proofs>,
) -> Result<Vec<[usize; 2]>, Refusal> {
    let [first, second] = files;
    // A static helper looks like a kernel once its caller no longer calls it.
    let was_helper = |name: &str| {
        first
            .declarations(name)
            .iter()
            .any(|&item| first.name(item) == name)
            && first
                .declarations(name)
                .iter()
                .all(|&item| !first.is_kernel(item))
    };
    let kernels: Vec<usize> = second
        .kernels
        .iter()
        .copied()
        .filter(|&item| !was_helper(second.name(item)))
        .collect();
    if first.kernels.len() != kernels.len() {
        return Err(Refusal::KernelCount(first.kernels.len(), kernels.len()));
    }
    let in_order = first
        .kernels
        .iter()
        .zip(&kernels)
        .map(|(&a, &b)| [a, b])
        .collect();
    let Some(proofs) = proofs else {
        let named: BTreeMap<&str, usize> = kernels
            .iter()
            .map(|&item| (second.name(item), item))
            .collect();
        let by_name: Option<Vec<_>> = first
            .kernels
            .iter()
            .map(|&item| Some([item, *named.get(first.name(item))?]))
            .collect();
        let pairs = by_name.filter(|pairs| {
            pairs
                .iter()
                .map(|pair| pair[1])
                .collect::<BTreeSet<_>>()
                .len()
                == pairs.len()
        });
        let pairs = pairs.unwrap_or(in_order);
        return same_wiring(files, &pairs).map(|()| pairs);
    };
    added_items(files)?;
    let named = proofs.kernels.iter().map(|(name, _)| name);
    if !named.eq(first.kernels.iter().map(|&item| first.name(item))) {
        return Err(Refusal::OtherKernels);
    }
    Ok(in_order)
}

/// Files from different sources differ around their kernels. Their pragmas, and which kernel each
/// structure points to, must still agree.
fn same_wiring(files: [&File; 2], pairs: &[[usize; 2]]) -> Result<(), Refusal> {
    let [(pragmas, pointers), (other_pragmas, other_pointers)] =
        [0, 1].map(|side| {
            let file = files[side];
            let ordinals: BTreeMap<&str, usize> = pairs
                .iter()
                .enumerate()
                .map(|(at, pair)| (file.name(pair[side]), at))
                .collect();
            let (mut pragmas, mut pointers) = (Vec::new(), Vec::new());
            for item in &file.items {
                if item.shape == Shape::Directive && file.text(item.tokens.start + 1) == "pragma" {
                    pragmas.extend(file.spelling(item.tokens.clone()));
                } else if item.shape == Shape::Declaration {
                    let assigned = item.tokens.clone().filter(|&at| file.text(at) == "=");
                    pointers.extend(assigned.filter_map(|at| {
                        Some((file.text(at - 1), *ordinals.get(file.text(at + 1))?))
                    }));
                }
            }
            (pragmas, pointers)
        });
    let has_structures = |file: &File| (0..file.source.tokens.len()).any(|at| file.text(at) == ".");
    if pragmas != other_pragmas {
        Err(Refusal::Pragmas)
    } else if pointers != other_pointers && files.into_iter().all(has_structures) {
        Err(Refusal::Wiring)
    } else {
        Ok(())
    }
}

/// The name of an item that the optimizer may add: a static helper or a static table, with a reserved name.
fn helper_name(file: &File, item: usize) -> Option<&str> {
    let tokens = file.items[item].tokens.clone();
    let words: Vec<&str> = tokens.clone().take(5).map(|at| file.text(at)).collect();
    let name = match (&file.items[item].shape, &words[..]) {
        (Shape::Function { .. }, &[attribute, "static", "void", name, "("])
            if attribute.starts_with("CORTADO_") =>
        {
            name
        }
        (Shape::Function { .. }, &["static", "void", name, "(", _])
            if name.starts_with(LANES_PREFIX) =>
        {
            name
        }
        (Shape::Declaration, &["static", "const", "double" | "float", name, "["]) => name,
        _ => return None,
    };
    let has_directive = file.source.tokens[tokens]
        .iter()
        .any(|token| token.class == Class::Hash);
    Some(name).filter(|name| {
        prelude::is_reserved(name) && !has_directive && file.declarations(name) == [item]
    })
}

/// Whether an added item means the same in every file. `mesh` sees to it that a loop does.
fn is_fixed_text(file: &File, item: usize) -> bool {
    matches!(file.items[item].shape, Shape::Prelude(_) | Shape::MeshLoop)
        || prototypes::is_one(file, item)
}

/// The items that only the second file has. Fails at the first other difference.
fn added_items([first, second]: [&File; 2]) -> Result<Vec<usize>, Refusal> {
    let (mut expected, mut added) = ((0..first.items.len()).peekable(), Vec::new());
    for item in 0..second.items.len() {
        // Only the bodies of the first file's kernels may differ.
        let is_same = |&other: &usize| match first.is_kernel(other) {
            true => {
                second.is_kernel(item)
                    && first
                        .spelling(first.header(other))
                        .eq(second.spelling(second.header(item)))
            }
            false => first
                .spelling(first.items[other].tokens.clone())
                .eq(second.spelling(second.items[item].tokens.clone())),
        };
        if expected.next_if(is_same).is_some() {
            continue;
        }
        if !is_fixed_text(second, item) && helper_name(second, item).is_none() {
            return Err(Refusal::TextDiffers(second.line(item)));
        }
        added.push(item);
    }
    if let Some(missing) = expected.next() {
        return Err(Refusal::TextMissing(first.line(missing)));
    }
    // An added name must not capture one that the input uses, nor declare a second one.
    let words = first
        .source
        .tokens
        .iter()
        .filter(|token| token.class == Class::Word);
    let taken: BTreeSet<&str> = words
        .map(|&token| first.source.text(token))
        .filter(|word| prelude::is_reserved(word))
        .collect();
    for &item in &added {
        let clashes = match (helper_name(second, item), &second.items[item].shape) {
            (Some(name), _) => {
                taken.contains(name) || prelude::defines(name) || second.declares_several(item)
            }
            (None, &Shape::Prelude(prelude)) => {
                let captures = !taken.is_empty() && !first.items.iter().any(Item::is_prelude);
                captures || second.prelude_clash(prelude).is_some()
            }
            (None, Shape::MeshLoop) => false,
            _ => !prototypes::is_one(second, item),
        };
        if clashes || second.items[item].conditional || second.place_before(item) != item {
            return Err(Refusal::TextCaptures(second.line(item)));
        }
    }
    Ok(added)
}

/// An added item that no kernel uses has never been read, so nothing is known of it.
pub fn helpers_are_read(files: [&File; 2], read: &BTreeSet<usize>) -> Result<(), Refusal> {
    let is_unread = |item: &usize| !is_fixed_text(files[1], *item) && !read.contains(item);
    match added_items(files)?.into_iter().find(is_unread) {
        Some(item) => Err(Refusal::TextUnused(files[1].line(item))),
        None => Ok(()),
    }
}

/// Whether a kernel has the same tokens in the same surroundings.
pub fn is_unchanged(files: [&File; 2], items: [usize; 2], surroundings_checked: bool) -> bool {
    let [first, second] =
        [0, 1].map(|side| files[side].spelling(files[side].items[items[side]].tokens.clone()));
    first.eq(second)
        && (surroundings_checked || added_items(files).is_ok_and(|added| added.is_empty()))
}
